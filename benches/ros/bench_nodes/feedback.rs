//! A listener to a node's feedback, which the node sends only while it has one.

use reactive_nav::ros::{Node, Result};

/// Gives a function that takes the feedback that has arrived, and says how much there was.
#[cfg(nav2_msgs)]
pub fn listen(node: &mut Node, strategy: &str) -> Result<Box<dyn FnMut() -> usize>> {
    use r2r::nav2_msgs::action::NavigateToPose::FeedbackMessage;

    let topic = format!("/{strategy}/navigate_to_pose/_action/feedback");
    let mut feedback = node.subscribe::<FeedbackMessage>(&topic, r2r::QosProfile::default())?;
    Ok(Box::new(move || {
        std::iter::from_fn(|| feedback.take()).count()
    }))
}

#[cfg(not(nav2_msgs))]
pub fn listen(_: &mut Node, _: &str) -> Result<Box<dyn FnMut() -> usize>> {
    Err("this build has no nav2_msgs, and so no feedback".into())
}
