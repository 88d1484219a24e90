//! The Iron Harvest benchmark, which is not part of the project.

use reactive_nav::planning::{Body, VisibilityGraph};

use crate::mesh_file::Benchmark;
use crate::outside_data;

#[test]
fn every_published_query_has_its_optimal_length() {
    let Some(mesh) = outside_data::find("any-angle/scene_mp_2p_01.mesh") else {
        return;
    };
    let benchmark = Benchmark::read(&mesh).unwrap();
    let graph = VisibilityGraph::new(&benchmark.obstacles(), &Body::POINT).unwrap();
    let mut worst: f64 = 0.0;
    for &(start, goal, optimal) in &benchmark.queries {
        let length = graph.shortest_path(start, goal).unwrap().length();
        let error = (length / optimal - 1.0).abs();
        assert!(error < 1e-4, "{start} to {goal}: {length}, not {optimal}");
        worst = worst.max(error);
    }
    assert_eq!(benchmark.queries.len(), 2000);
    println!("worst relative error: {worst:e}");
}
