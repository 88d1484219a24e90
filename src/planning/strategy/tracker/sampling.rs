//! The search among candidates: try many, keep the best, and try more like those.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::super::lanes::LANES;
use super::candidate::Candidate;
use super::rollout::Rollout;

/// A candidate is played no further once it costs this much more than the best, s.
const HOPELESS: f32 = 3.0;

/// How hard to search.
struct Effort {
    /// The candidate under way wins unless another saves this much, s.
    loyalty: f32,
    /// In each round: how many are tried, from how many of the best, and how boldly varied.
    rounds: &'static [(usize, usize, f32)],
}

const WHILE_CALM: Effort = Effort {
    loyalty: 0.005,
    rounds: &[(24, 2, 0.5), (16, 1, 0.25)],
};
const AMONG_TRACKS: Effort = Effort {
    loyalty: 0.04,
    rounds: &[(64, 8, 1.0), (32, 2, 0.6), (24, 1, 0.3)],
};

#[derive(Debug, Clone, Copy)]
pub(super) struct Scored {
    pub candidate: Candidate,
    cost: f32,
    pub risk: f32,
    pub to_go: f32,
}

#[derive(Debug)]
pub(super) struct Sampler {
    /// Its seed is fixed, so that runs repeat.
    random: ChaCha8Rng,
    queue: Vec<Candidate>,
    scored: Vec<Scored>,
}

impl Default for Sampler {
    fn default() -> Self {
        Self {
            random: ChaCha8Rng::seed_from_u64(0),
            queue: Vec::new(),
            scored: Vec::new(),
        }
    }
}

impl Sampler {
    /// The best candidate, and the plain one that keeps to the path at top speed. Those that
    /// evade for a `horizon` are tried if there is one.
    pub fn search(
        &mut self,
        rollout: &Rollout,
        under_way: Candidate,
        horizon: Option<f32>,
    ) -> [Scored; 2] {
        let effort = if horizon.is_some() {
            AMONG_TRACKS
        } else {
            WHILE_CALM
        };
        self.queue.clear();
        self.queue
            .extend([under_way].into_iter().chain(Candidate::usual()));
        self.queue
            .extend(horizon.into_iter().flat_map(Candidate::evasive));
        self.scored.clear();
        self.score(rollout);
        self.scored[0].cost -= effort.loyalty;
        let plain = self.scored[1];

        for &(count, parents, boldness) in effort.rounds {
            self.keep_best(parents);
            let parents = self.scored.iter().cycle().take(count);
            self.queue.clear();
            (self.queue)
                .extend(parents.map(|parent| parent.candidate.varied(&mut self.random, boldness)));
            self.score(rollout);
        }
        self.keep_best(1);
        [self.scored[0], plain]
    }

    fn keep_best(&mut self, count: usize) {
        (self.scored).select_nth_unstable_by(count - 1, |a, b| a.cost.total_cmp(&b.cost));
        self.scored.truncate(count);
    }

    fn score(&mut self, rollout: &Rollout) {
        let mut least = (self.scored.iter().map(|one| one.cost)).fold(f32::INFINITY, f32::min);
        for chunk in self.queue.chunks(LANES) {
            let candidates = std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]);
            let outcome = rollout.play(&candidates, least + HOPELESS, |_| {});
            for (lane, &candidate) in chunk.iter().enumerate() {
                let [cost, risk, to_go] =
                    [outcome.cost, outcome.risk, outcome.to_go].map(|all| all.to_array()[lane]);
                least = least.min(cost);
                self.scored.push(Scored {
                    candidate,
                    cost,
                    risk,
                    to_go,
                });
            }
        }
    }
}
