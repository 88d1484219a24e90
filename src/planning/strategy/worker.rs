//! Where the planner runs: in the caller's step, or on a thread of its own.

use std::io;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::time::Duration;

use super::plan::{Plan, Request};
use super::planner::Planner;

/// Either way an answer comes at a later step than its request, so both drive alike.
pub(super) enum Worker {
    Inline(Box<Planner>, Option<Plan>),
    Thread(Sender<Request>, Receiver<Plan>),
}

impl Worker {
    /// The thread ends when the worker is dropped.
    pub fn spawn(mut planner: Planner) -> io::Result<Self> {
        let ((requests, inbox), (outbox, plans)) = (mpsc::channel(), mpsc::channel());
        let serve = move || {
            let mut requests = inbox.iter();
            requests.try_for_each(|request| outbox.send(planner.update(&request)))
        };
        std::thread::Builder::new()
            .name("planner".into())
            .spawn(serve)?;
        Ok(Self::Thread(requests, plans))
    }

    pub fn ask(&mut self, request: Request) {
        match self {
            Self::Inline(planner, plan) => *plan = Some(planner.update(&request)),
            // If the thread has died, `answer` will say so.
            Self::Thread(requests, _) => drop(requests.send(request)),
        }
    }

    /// The plan asked for, if it is ready within `patience`.
    pub fn answer(&mut self, patience: Duration) -> Result<Plan, TryRecvError> {
        match self {
            Self::Inline(_, plan) => plan.take().ok_or(TryRecvError::Empty),
            Self::Thread(_, plans) if patience.is_zero() => plans.try_recv(),
            Self::Thread(_, plans) => plans.recv_timeout(patience).or_else(|_| plans.try_recv()),
        }
    }
}
