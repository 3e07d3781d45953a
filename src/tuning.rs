//! Every value that decides when an engine changes course. None of them can change a verdict.
//!
//! At their defaults, many are reached only by large circuits. [`Tuning::stressed`] shrinks those, so that a circuit
//! whose states can be enumerated takes the same paths. A value that is never stressed may be read from [`DEFAULT`].

use fastrand::Rng;

macro_rules! table {
    ($($(#[doc = $meaning:literal])+ $name:ident: $type:ty = $default:expr $(, $stressed:expr)?;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) struct Tuning {
            $($(#[doc = $meaning])+ pub $name: $type,)+
        }

        pub(crate) const DEFAULT: Tuning = Tuning { $($name: $default,)+ };

        impl Tuning {
            /// Each value that has stressed ones is drawn from them, or one time in four keeps its default.
            pub fn stressed(seed: u64) -> Tuning {
                let mut rng = Rng::with_seed(seed);
                let mut tuning = DEFAULT;
                $($(tuning.$name = draw(&mut rng, $default, &$stressed);)?)+
                tuning
            }
        }
    };
}

impl Default for Tuning {
    fn default() -> Tuning {
        DEFAULT
    }
}

// Each row has the default, and perhaps values under stress. Work is in the units of `work.rs`.
table! {
    // The scheduler. Tasks that are ready get work in the ratio of their shares.

    /// The share of a task that has gone long without a result.
    share_stalled: u64 = 1;
    /// The share of a task that may pay, but has not shown it.
    share_uncertain: u64 = 4;
    /// The share of a task that goes on at its usual pace.
    share_steady: u64 = 14;
    /// The share of a task that is closing in on a result.
    share_gaining: u64 = 70;
    /// The work by which a task may get ahead of the first one at the start, so that a small circuit gets its proof.
    head_start: u64 = 5_000_000, [0, 30_000_000, 30_000_000];
    /// What a turn costs at least.
    least_turn: u64 = 200;
    /// The work into which an engine packs steps that are cheaper, as each turn takes a lock.
    short_turn: u64 = 100_000, [0];
    /// An engine's work between two estimates of its memory.
    memory_stride: u64 = 1_000_000;

    // The bounded engine.

    /// The work after which a frame that is under way gives others a turn.
    unroll_slice: u64 = 5_000_000, [0, 5_000];
    /// The cleared steps that stay known, as facts for later ones.
    steps_kept: usize = 64, [1, 2, 4];
    /// The budget of the graph search for a step on a window.
    step_search_conflicts: u32 = 50, [0];
    /// The backend's first budget for a step on a window. It doubles whenever it runs out.
    step_window_conflicts: u64 = 500;
    /// What a property's windows may cost before they have earned anything.
    step_window_opening: u64 = 2_000_000;
    /// They earn one part in this many of what the property's solver costs, and all that they save.
    step_window_share: u64 = 10;
    /// When the widest window fails, they owe this many times its cost.
    step_window_penalty: u64 = 4;
    /// The conflicts of a property query's first turn. Each further turn is half as long again.
    first_turn: u64 = 1_000, [2];
    /// A property query that needs longer turns gets a solver that preprocesses.
    light_turn: u64 = 2_000, [0];
    /// A solver that is undecided after a turn of this many conflicts has given up.
    endless_turn: u64 = 1 << 40;
    /// Sweeping that has cost this much is slow, and a second unrolling without it sets out.
    slow_sweeping: u64 = 50_000_000, [0, 100_000];
    /// The unswept unrolling is stalled once the swept one has got to this many frames first...
    unswept_losses_to_stall: usize = 2;
    /// ...and after this many, it runs only while a single frame is slow.
    unswept_losses_to_rest: usize = 8;
    /// A property that has cost this much, and half as much as the unrolling, is hard: the frames are swept again.
    hard_property: u64 = 20_000_000, [0, 100_000];
    /// The window of each such pass, and whether it is thorough. Registers that have moved far need a wide window,
    /// and a late bug needs proofs on the whole cone.
    resweep_passes: &'static [(usize, bool)] =
        &[(4, false), (1, true), (8, false), (2, true), (2, false), (4, true), (16, false), (1, true)];
    /// The backend's budget for a merge doubles after this many passes.
    resweep_passes_per_doubling: usize = 3;
    /// New invariants earn a pass of their own if they merge this many slots for each hundred before.
    resweep_growth_percent: usize = 150;
    /// A pass takes over if its cone has under this many nodes for each hundred of the present one.
    resweep_cone_percent: usize = 80;

    // Following the constraints.

    /// They may lag behind the properties by one frame in this many, which saves turns.
    constraints_lag: usize = 64, [2];
    /// The backend's first budget for a step that simulation cannot reach. It doubles whenever it runs out.
    constraints_conflicts: u64 = 1_000;
    /// At the end of a run they are followed through the cleared frames, with this much work and that of the run...
    last_look: u64 = 1_000_000_000;
    /// ...and behind a proof through this many frames...
    proof_horizon: usize = 1 << 10;
    /// ...with this much work...
    last_look_behind_proof: u64 = 5_000_000;
    /// ...and one part in this many of that of the run.
    last_look_share: u64 = 4;

    // Induction.

    /// Most proofs come early, so induction counts as gaining for this much work per slot...
    induction_opening: u64 = 20_000;
    /// ...or this much, while a large part of the circuit still seems to equal another.
    induction_promising_opening: u64 = 350_000;
    /// For that purpose, a circuit has at least and at most this many slots.
    induction_opening_slots: [u64; 2] = [2_000, 20_000];
    /// The deepest induction that is tried, before the schedule starts again with larger budgets.
    induction_depth: usize = 64, [8, 8, 16];
    /// The backend's budget for a candidate in the first attempts.
    induction_conflicts: u64 = 1_000, [1];
    /// The budget of the graph search for a candidate.
    induction_search_conflicts: u32 = 200, [0, 2];
    /// How often facts are added to a candidate's query before the backend gets it with all of them.
    induction_stages: usize = 24, [1, 2];

    // Sweeping, and the solvers below it.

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
}

fn draw<T: Copy>(rng: &mut Rng, default: T, stressed: &[T]) -> T {
    if rng.u8(..4) == 0 { default } else { stressed[rng.usize(..stressed.len())] }
}
