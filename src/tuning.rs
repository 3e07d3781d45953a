//! The budgets and limits that decide when the engine changes course. None of them can change a verdict.
//!
//! At their defaults, most are reached only by large circuits. [`Tuning::stressed`] shrinks them, so that a circuit
//! whose states can be enumerated takes the same paths.

use fastrand::Rng;

macro_rules! table {
    ($($(#[doc = $meaning:literal])+ $name:ident: $type:ty = $default:expr, $stressed:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) struct Tuning {
            $($(#[doc = $meaning])+ pub $name: $type,)+
        }

        impl Default for Tuning {
            fn default() -> Tuning {
                Tuning { $($name: $default,)+ }
            }
        }

        impl Tuning {
            /// Each value is drawn from its stressed ones, or one time in four keeps its default.
            pub fn stressed(seed: u64) -> Tuning {
                let mut rng = Rng::with_seed(seed);
                Tuning { $($name: draw(&mut rng, $default, &$stressed),)+ }
            }
        }
    };
}

// Each row has the default, and then the values under stress. Work is in the units of `work.rs`.
table! {
    /// The most gates that are mapped into cuts together. It bounds the memory for cuts and the time between looks
    /// at the clock.
    gates_per_chunk: usize = 1 << 13, [1, 3, 10];
    /// A window's solver is replaced past this many variables, as each model assigns them all...
    recycle_variables: u32 = 2_000, [0, 10];
    /// ...once it has earned its keep in this many queries.
    recycle_calls: u32 = 50, [1, 4];

    /// The budget of the graph search for a merge.
    search_conflicts: u32 = 100, [0, 0, 2];
    /// How often a proof with premises gets more of them before the backend takes over.
    search_stages: usize = 16, [0, 1, 2];
    /// The broken premises that are added at a time.
    premises_per_stage: usize = 32, [1, 2];
    /// Nodes older than twice this many frames keep their image only while a slot holds them.
    frames_tracked: usize = 8, [1, 2, 3];
    /// Past this many stored words of inputs, counterexamples no longer refine the runs from reset.
    words_of_history: usize = 1 << 20, [10, 40];
    /// The most work that sweeping may do before it has earned any.
    sweep_opening: u64 = 3_000_000_000, [20_000, 300_000, 1_000_000];

    /// The work after which a frame that is under way gives others a turn.
    unroll_slice: u64 = 5_000_000, [0, 5_000];
    /// The cleared steps that stay known, as facts for later ones.
    steps_kept: usize = 64, [1, 2, 4];
    /// The budget of the graph search for a step on a window.
    step_search_conflicts: u32 = 50, [0];
    /// The conflicts of a property query's first turn. Each further turn is half as long again.
    first_turn: u64 = 1_000, [2];
    /// A property query that needs longer turns gets a solver that preprocesses.
    light_turn: u64 = 2_000, [0];
    /// What sweeping may cost before a second unrolling without it sets out.
    scout_head_start: u64 = 50_000_000, [0, 100_000];
    /// What the property may cost before the frames are swept again.
    rival_head_start: u64 = 20_000_000, [0, 100_000];

    /// The work that induction may do before the bounded run has done any.
    induction_head_start: u64 = 5_000_000, [0, 30_000_000, 30_000_000];
    /// The deepest induction that is tried, before the schedule starts again with larger budgets.
    induction_depth: usize = 64, [8, 8, 16];
    /// The backend's budget for a candidate in the first attempts.
    induction_conflicts: u64 = 1_000, [1];
    /// The budget of the graph search for a candidate.
    induction_search_conflicts: u32 = 200, [0, 2];
    /// How often facts are added to a candidate's query before the backend gets it with all of them.
    induction_stages: usize = 24, [1, 2];
}

fn draw<T: Copy>(rng: &mut Rng, default: T, stressed: &[T]) -> T {
    if rng.u8(..4) == 0 { default } else { stressed[rng.usize(..stressed.len())] }
}
