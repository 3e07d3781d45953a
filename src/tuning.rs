//! Every value that decides when an engine changes course. None of them can change a verdict.
//!
//! At their defaults, many are reached only by large circuits. [`Tuning::stressed`] shrinks those, so that a circuit
//! whose states can be enumerated takes the same paths. A value that is never stressed may be read from [`DEFAULT`].

use std::ops::Deref;

use fastrand::Rng;

macro_rules! table {
    ($($(#[doc = $meaning:literal])+ $name:ident: $type:ty = $default:expr $(, $stressed:expr)?;)+) => {
        /// All rows.
        #[derive(Debug)]
        #[cfg_attr(not(feature = "splr"), allow(dead_code, reason = "some rows serve optional backends"))]
        pub(crate) struct Table {
            $($(#[doc = $meaning])+ pub $name: $type,)+
        }

        pub(crate) const DEFAULT: Table = Table { $($name: $default,)+ };

        /// The values of one run. Every prover has a copy, so it stores only the rows that can be stressed, and
        /// dereferences to [`DEFAULT`] for the rest.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) struct Tuning {
            $($(#[doc = concat!("Under stress, one of `", stringify!($stressed), "`.")] pub $name: $type,)?)+
        }

        impl Default for Tuning {
            fn default() -> Tuning {
                Tuning { $($($name: first!(DEFAULT.$name, $stressed),)?)+ }
            }
        }

        impl Tuning {
            /// Each value that has stressed ones is drawn from them, or one time in four keeps its default.
            pub fn stressed(seed: u64) -> Tuning {
                let mut rng = Rng::with_seed(seed);
                Tuning { $($($name: draw(&mut rng, $default, &$stressed),)?)+ }
            }
        }
    };
}

/// Lets a repetition run over the stressed rows without using their values.
macro_rules! first {
    ($used:expr, $ignored:expr) => {
        $used
    };
}

impl Deref for Tuning {
    type Target = Table;

    fn deref(&self) -> &Table {
        &DEFAULT
    }
}

// Each row has the default, and perhaps values under stress. Work is in the units of `work.rs`.
table! {
    // The scheduler. Tasks that are ready get work in the ratio of their shares.

    /// The share of a task that has had many times its chance.
    share_dormant: u64 = 1;
    /// The share of a task that has gone long without a result.
    share_stalled: u64 = 4;
    /// The share of a task that may pay, but has not shown it.
    share_uncertain: u64 = 16;
    /// The share of a task that goes on at its usual pace.
    share_steady: u64 = 56;
    /// The share of a task that is closing in on a result.
    share_gaining: u64 = 280;
    /// Provers that are not gaining get as much work as would leave the other engines this many of a hundred frames...
    frames_left_percent: usize = 62;
    /// ...but at most this much for each hundred of theirs.
    most_provers_percent: u64 = 300;
    /// The work by which a task may get ahead of the first one at the start, so that a small circuit gets its proof.
    head_start: u64 = 5_000_000, [0, 30_000_000, 30_000_000];
    /// All provers but the first set out once the bounded run has cleared this many frames, or has stalled.
    frames_before_provers: usize = 3, [0, 1];
    /// What a turn costs at least.
    least_turn: u64 = 200;
    /// The work into which an engine packs steps that are cheaper, as each turn takes a lock.
    short_turn: u64 = 100_000, [0];
    /// Each of this many frames ends a turn all the same, as provers wait for their base case.
    frames_awaited: usize = 64;
    /// More threads than this for each core only cost memory, as each may have an unrolling.
    threads_per_core: usize = 4;
    /// An engine's work between two estimates of its memory.
    memory_stride: u64 = 1_000_000;

    // The bounded engine.

    /// The work after which a frame that is under way gives others a turn.
    unroll_slice: u64 = 5_000_000, [0, 5_000];
    /// After this much work at one frame, induction no longer waits for the targets that stand there.
    stalled_frame: u64 = 5_000_000, [0, 20_000];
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
    /// Before a query makes clauses of more nodes than this in one turn, the other tasks get their share of that work...
    long_encoding: usize = 1 << 20, [20];
    /// ...in this many parts.
    deposits: u64 = 16;
    /// The conflicts of a property query's first turn. Each further turn is half as long again.
    first_turn: u64 = 1_000, [2];
    /// A property query that needs longer turns gets a solver that preprocesses.
    light_turn: u64 = 2_000, [0];
    /// A solver that is undecided after a turn of this many conflicts has given up.
    endless_turn: u64 = 1 << 40;
    /// Sweeping that has cost this much is slow, and a second unrolling without it sets out.
    slow_sweeping: u64 = 50_000_000, [0, 100_000];
    /// The swept unrolling is stalled once it lags behind that by more than this many frames, if those were easy.
    unswept_lead: usize = 6, [0];
    /// The unswept unrolling is stalled once the swept one has got to this many frames first...
    unswept_losses_to_stall: usize = 2;
    /// ...and after this many, it runs only while a single frame is slow.
    unswept_losses_to_rest: usize = 8;
    /// A step that the solver decides in its first turn counts one part in this many towards how hard the property is.
    easy_step_share: u64 = 8;
    /// A property that has cost this much, and half as much as the unrolling, is hard: the frames are swept again.
    hard_property: u64 = 20_000_000, [0, 100_000];
    /// The window of each such pass, and whether it is thorough. Registers that have moved far need a wide window,
    /// and a late bug needs proofs on the whole cone.
    resweep_passes: &'static [(usize, bool)] =
        &[(2, false), (4, false), (1, true), (8, false), (2, true), (4, true), (16, false), (1, true)];
    /// The backend's budget for a merge doubles after this many passes.
    resweep_passes_per_doubling: usize = 3;
    /// New invariants earn a pass of their own if they merge this many slots for each hundred before.
    resweep_growth_percent: usize = 150;
    /// A pass counts as gaining until it has cost half as much as the property. Failed passes count this many times.
    resweep_waste_weight: u64 = 2;
    /// A pass takes over if its cone has under this many nodes for each hundred of the present one.
    resweep_cone_percent: usize = 80;

    // The abstraction.

    /// It sets out once a step has needed a query, and the real unrollings have cost this much.
    work_before_abstraction: u64 = 2_000_000, [0, 0, 20_000];
    /// It keeps its full share for this much work per slot without clearing a step...
    abstraction_opening: u64 = 10_000;
    /// ...and at least this much.
    least_abstraction_opening: u64 = 50_000_000;
    /// Within this many frames of the real unrollings...
    abstraction_lag: usize = 64;
    /// ...each frame that it gains adds one part in this many of that.
    catching_up_share: u64 = 16;
    /// While it leads with less work than this for a step, the real unrollings count as stalled.
    slow_abstraction: u64 = 5_000_000;
    /// It is given up once it has this many nodes for each hundred slots of the real circuit.
    abstraction_percent: usize = 100, [1_000, 1_000, 100];
    /// The same where it has found no two copies, and can only leave logic out...
    localization_percent: usize = 35, [1_000, 1_000, 100];
    /// ...which is where under one latch in this many has merged into a partner.
    copies_share: usize = 3;
    /// The most rounds in which the classes of latches split, or their cones grow.
    pairing_rounds: usize = 128;
    /// The selects that are tried: inputs by the lone gates that they steer, inputs by all gates, and latches.
    selects_tried: [usize; 3] = [5, 4, 2];
    /// The most selects that are held. Each doubles the cases in which the next states are compared.
    most_case_splits: usize = 3;
    /// A select must bring more pairs than this, as holding any signal can make a few latches look alike.
    pairs_by_chance: usize = 2, [0];
    /// It must also leave more pairs than one for this many latches.
    least_paired_share: usize = 8;
    /// A disjunction of more taints becomes a gate.
    largest_union: usize = 128;
    /// The price of a mask that one gate reads, beside that of its cone, which is at most 256.
    price_of_a_narrow_mask: u16 = 512;
    /// The same for comparing a latch's next state with its partner's.
    price_of_a_difference: u16 = 700;
    /// The most explanations that are sought for a spurious run...
    explanations: usize = 4;
    /// ...until one has this few parts.
    small_explanation: usize = 4;
    /// For the next, each part gets dearer by this much for every part.
    price_of_each_reason: usize = 32;
    /// A new mask brings in the signals that look like it, unless there are more than this.
    most_siblings: usize = 64;
    /// A latch is kept from the start if its cone is this many 256ths of the real circuit at most.
    small_cone: u16 = 16;
    /// It is given up at a failure that would take more bytes than this to simulate and explain.
    refinement_memory: usize = 1 << 28;

    // The simulation engine.

    /// The work after which a batch of runs gives others a turn.
    simulation_slice: u64 = 300_000, [0, 2_000];
    /// Most easy failures come early, so simulation has a larger share for this much work per slot...
    simulation_opening: u64 = 5_000;
    /// ...and at least this much.
    least_simulation_opening: u64 = 20_000_000;
    /// Where the shortest failure is sought, it gets one part in this many of that.
    shortest_opening_share: u64 = 3;
    /// Where any failure will do, it counts as gaining for this much work...
    search_for_any: u64 = 5_000_000_000;
    /// ...and this many times the work up to its last new value. After as much without one, it forgets what it has seen.
    simulation_patience: u64 = 4;
    /// The steps of a batch that finds nothing new are this, times Luby's sequence.
    shortest_batch: usize = 64, [1, 4];
    /// While it finds new values it goes on, for up to one part in this many of all steps so far.
    longest_batch_share: u64 = 4;
    /// A batch ends once it has recorded this many words of inputs.
    words_recorded: usize = 1 << 21;
    /// Runs stay so short that a trace fits into this many bytes...
    trace_memory: usize = 1 << 28;
    /// ...at this many for each step, besides its bits.
    trace_bytes_per_step: usize = 100;
    /// Noise flips an input in one step of two to these powers.
    noise_bits: [u32; 3] = [6, 3, 1];
    /// The words of each kind of noise that are kept to pick from, at most 256.
    noise_pool: usize = 64;
    /// The most states that one batch leaves to restart from.
    seeds_per_batch: usize = 4;
    /// The most such states that are kept...
    seeds_kept: usize = 128;
    /// ...and the bytes that the runs to them may take.
    seed_memory: usize = 1 << 25;
    /// SAT may cost one part in this many of what the runs cost, to steer them to new values.
    steering_share: u64 = 3;
    /// It steers after a batch that found nothing new, and else one batch in this many.
    steering_period: usize = 4;
    /// It looks one of these numbers of steps ahead...
    steering_steps: &'static [usize] = &[1, 1, 2, 2, 4, 8];
    /// ...tries this many values at a time...
    steering_goals: usize = 16;
    /// ...and has this budget for each.
    steering_conflicts: u32 = 50;
    /// The most failures of one step that are replayed.
    replays_per_step: usize = 16;
    /// A new trace is shortened at once, with this much work and as much as it took to find.
    shortening_work: u64 = 30_000_000, [0, 100_000];
    /// That ends once this many batches in a row have failed to leave out one step.
    shortening_misses: usize = 3;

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
    /// While many of its candidates stand, the second induction keeps the pace of IC3 for this much work.
    rich_induction_work: u64 = 700_000_000;
    /// The deepest induction that is tried, before the schedule starts again with larger budgets.
    induction_depth: usize = 64, [8, 8, 16];
    /// Where induction runs alone, its base case goes as deep as the count of its attempts to this power, at least.
    base_case_exponent: u32 = 2;
    /// The backend's budget for a candidate in the first attempts.
    induction_conflicts: u64 = 1_000, [1];
    /// The budget of the graph search for a candidate.
    induction_search_conflicts: u32 = 200, [0, 2];
    /// How often facts are added to a candidate's query before the backend gets it with all of them.
    induction_stages: usize = 24, [1, 2];

    /// The second induction takes candidates that hold from this step on, or from an earlier one.
    latest_settling: usize = 16;
    /// It looks for them in this many steps.
    survey_steps: usize = 48;
    /// It speaks of signals up to this many steps ahead.
    lookahead_steps: usize = 8;
    /// The latches that it tries as conditions...
    conditions_tried: usize = 32;
    /// ...if they held in this many samples...
    least_samples_of_a_condition: usize = 64;
    /// ...and the most that it keeps for one latch.
    conditions_per_latch: usize = 2;

    // IC3.


    /// The search for lemmas that hold in all frames may cost one part in this many.
    ic3_invariants_share: u64 = 20, [1];
    /// It counts as gaining for this much work, which proves a tiny circuit and hardly delays induction on a miter.
    ic3_opening: u64 = 250_000, [0, 30_000_000, 30_000_000];
    /// On an abstraction of two copies, it counts as gaining for this much work per slot.
    ic3_abstraction_opening: u64 = 15_000;
    /// After this many visits to an obligation, counterexamples to generalization are blocked, and then their predecessors too.
    ic3_visits_for_effort: [u8; 2] = [3, 40], [[0, 0], [0, 2]];
    /// The visits that count are those of this many successors...
    ic3_successors_heeded: usize = 3;
    /// ...and they fade by this factor with each frame that an obligation moves up.
    ic3_visits_fade: f32 = 0.6;
    /// The most counterexamples to generalization that are blocked in a row.
    ic3_most_counterexamples: usize = 5;
    /// Each lemma counts this many times the one before towards the activity of its latches.
    ic3_activity_growth: f64 = 1.01;
    /// The work after which it gives others a turn.
    ic3_slice: u64 = 1_000_000, [0, 20_000];
    /// The work for one target while others wait...
    ic3_first_budget: u64 = 20_000_000, [10_000];
    /// ...which grows by this factor with each round through them.
    ic3_budget_factor: u64 = 4;
    /// After this much work on a target, it starts again with all constraints from the beginning.
    ic3_work_without_constraints: u64 = 550_000_000, [0, 30_000];
    /// It starts again on a smaller circuit if it loses less than this much work, times the part that goes.
    ic3_restart_work: u64 = 4_000_000_000;
    /// The first budget of a query. It doubles whenever an answer is needed and does not come.
    ic3_conflicts: u64 = 2_000, [1];
    /// Its solver restarts after this many conflicts, times Luby's sequence.
    ic3_restart: u64 = 100, [1];
    /// It keeps the learnt clauses that span at most this many levels.
    ic3_glue: u32 = 3;
    /// A solver drops half of the others once it has this many...
    ic3_learnt_clauses: usize = 4_000, [2];
    /// ...and may then keep one more for each this many.
    ic3_learnt_growth: usize = 50;
    /// It gets its lemmas anew once a third of them, and this many more, are implied by others.
    ic3_stale_lemmas: usize = 100, [0];
    /// Past this many bytes, a frame's new solver takes the place of the one that has rested longest.
    ic3_solver_memory: usize = 1 << 28, [0];
    /// The queries between two looks at the clock.
    ic3_queries_per_clock_check: u64 = 16;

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

    // What sweeping may spend.

    /// Within `sweep_opening`, it opens with this much for each slot of a frame...
    sweep_opening_per_slot: u64 = 100_000;
    /// ...and at least this much.
    sweep_least_opening: u64 = 2_000_000;
    /// What a merge earns by a new proof.
    merge_reward: i64 = 300_000;
    /// Sweeping merges little if it leaves this many of a hundred gates that the trivial rules have left...
    little_merged_percent: u64 = 85;
    /// ...in a frame from this one on. It then loses its opening, if it has become slow...
    little_merged_from: usize = 4, [1];
    /// ...and a merge earns one part in this many of its reward.
    little_merged_share: i64 = 20;
    /// What a merge with a far candidate earns besides, for more of its kind.
    far_merge_reward: i64 = 30_000;
    /// What a merge earns by a repeated proof.
    repeat_reward: i64 = 10_000;
    /// Each frame earns one part in this many of what hashing it costs.
    sweep_hashing_share: u64 = 4;
    /// Sweeping earns one part in this many of what the property costs.
    sweep_property_share: u64 = 4;
    /// It can save up for the windows of this many frames, if that is more than its opening.
    sweep_savings_frames: i64 = 4;
    /// The backend's budget is this many times as large for a gate that feeds a latch.
    latch_conflicts_factor: u64 = 10;
    /// A slot's pause after a far candidate that was undecided doubles at most this often.
    back_off_doublings: u8 = 20;

    // Candidates for a merge.

    /// A gate's first choice is sought among this many of its classmates, before their values are compared.
    classmates_scanned: usize = 8;
    /// The values of at most this many are compared. Thousands of gates may have been constant a frame ago.
    classmates_compared: usize = 256;
    /// The classes are built anew once look-ups have passed this many members for each row of the window.
    scans_per_row: usize = 16;
    /// The words of patterns that a window keeps. Past that, the oldest make room.
    window_blocks: usize = 8;
    /// An input that seldom changes in a lane is drawn again in about one step of two to this power.
    sticky_input_bits: u32 = 5;

    // Truth tables and the graph search.

    /// The most leaves of a truth table. A word has lanes for eight.
    table_leaves: usize = 8;
    /// The cut may grow to this many on its way down, as paths often meet again.
    table_widest_cut: usize = 10;
    /// The most gates above the cut.
    table_gates: usize = 20;
    /// One call of the search may make this many assignments...
    search_steps: u64 = 20_000;
    /// ...and this many more for each conflict of its budget.
    search_steps_per_conflict: u64 = 200;
    /// A backjump over more levels than this undoes only one.
    search_longest_jump: usize = 4;
    /// The search's index of nodes is freed once it has this many places for each node of the last query...
    search_index_slack: usize = 8;
    /// ...and this many besides.
    search_index_spare: usize = 4_096;

    // Queries that get their premises in stages.

    /// A merge is given up after this many stages.
    premise_stages: usize = 32;
    /// The lanes that such queries may hold. The rest keep recent counterexamples, which tell candidates apart.
    premise_lanes: usize = 128;
    /// The budget of the graph search while the backend is the cheaper way.
    brief_search_conflicts: u32 = 10;
    /// The mean cost of a query follows about this many of the latest.
    cost_mean_queries: u64 = 16;
    /// The search's mean loses one part in this many with each call of the backend, so that it gets another chance.
    cost_fading: u64 = 128;
    /// A query under way is expected to cost at least one part in this many of what it has cost so far.
    cost_remaining_share: u64 = 2;

    // Patterns under constraints.

    /// How often the filter draws rejected lanes again.
    filter_rounds: usize = 12;
    /// How often it then falls back on the inputs of the step before.
    filter_fallback_rounds: usize = 2;
    /// SAT sampling steps in when the filter passes fewer lanes than this.
    sampling_below_lanes: usize = 128;
    /// The most samples for one step.
    samples_per_step: usize = 8;
    /// The backend's budget for a sample.
    sampling_conflicts: u64 = 1_000;
    /// A solver is replaced after this many samples, as their blocking clauses slow it down.
    samples_per_solver: usize = 256;

    // Unrolling and structural hashing.

    /// The most gates of one level that are reduced together. A frame can pause after each such batch.
    gates_per_batch: usize = 2_048;
    /// The slots between two looks at the clock.
    slots_per_clock_check: usize = 1 << 13;
    /// The earlier frames whose literals a swept unrolling keeps. Merges across frames are sought this far back.
    maps_kept: usize = 6;
    /// Nodes keep their places in the hash table for at least this many frames.
    hash_frames_kept: usize = 4;
    /// A pair that is in use this many frames after its nodes were made is copied to the overflow.
    hash_frames_young: usize = 2;
    /// The literals for which places are added at a time.
    hash_growth: usize = 64;
    /// The frames for which an unused pair stays in the overflow. Forgetting costs a merge at worst, and keeps the
    /// table in cache.
    overflow_lifetime: u32 = 4;
    /// The overflow's first size, a power of two.
    overflow_least_size: usize = 1 << 8;
    /// It is rebuilt once more than one place in this many is filled...
    overflow_rebuild_load: usize = 2;
    /// ...and doubles if more than one in this many stays filled.
    overflow_growth_load: usize = 4;

    // Mapping gates into cuts.

    /// The most leaves of a cut. A table has room for six.
    cut_leaves: usize = 5;
    /// The cuts that are kept for each gate.
    cuts_per_gate: usize = 2;
    /// What a solver variable costs, in clauses.
    cut_variable_cost: u8 = 1;

    // Within induction: the attempts and their rounds.

    /// Up to this depth all candidates are tried, and beyond it the properties alone.
    candidates_deepest: usize = 8;
    /// The backend's budget grows by this factor each time that the schedule starts again.
    restart_conflicts_factor: u64 = 8;
    /// The backend's budget is this many times as large for a property as for a candidate.
    goal_conflicts_factor: u64 = 10;
    /// Induction can count as promising during this many attempts...
    promising_attempts: usize = 2;
    /// ...while more than one slot in this many is a candidate.
    promising_share: usize = 10;
    /// Merges across frames join the candidates in attempts deeper than this, and the schedule goes back to it.
    cross_frame_depth: usize = 2;
    /// They join at most this often...
    cross_frame_additions: usize = 4;
    /// ...and only with more than one new merge for this many known ones.
    cross_frame_news_share: usize = 10;
    /// The most random steps that refine the candidates at a time.
    refinement_steps: usize = 32;
    /// The first simulation ends when that many steps drop at most one candidate in this many.
    refinement_settled_share: usize = 100;
    /// A counterexample is simulated on until this many steps in a row drop no candidate.
    refinement_patience: usize = 3;
    /// The runs start again from reset once fewer lanes than this meet the constraints.
    refinement_least_lanes: usize = 128;
    /// The work after which a round gives others a turn.
    round_slice: u64 = 2_000_000;
    /// The broken facts that are added to a candidate's query at a time.
    round_facts_per_stage: usize = 64;
    /// Each proof in a row makes a candidate wait this many times as long before it is among the first to be checked...
    streak_wait_factor: u32 = 4;
    /// ...up to this many proofs.
    longest_streak: u8 = 8;

    // Certificates.

    /// Each new proof is checked at once, until the checks have cost this much together.
    prompt_checks: u64 = 10_000_000, [0];
    /// From then on, the engines do this many times the work of a check before the next one.
    check_spacing: u32 = 8;
    /// A check that the verdict does not wait for may cost this much...
    least_check_budget: u64 = 3_000_000_000;
    /// ...and at the end of a run this many times the work of the engines besides.
    check_budget_factor: u64 = 10;
    /// A certificate of fewer nodes takes a moment, and is built whatever the limits. So a run that ended at a limit
    /// keeps the evidence for what it has proved.
    small_certificate: usize = 1 << 19;
    /// The nodes that are built between two looks at the limits.
    witness_stride: usize = 1 << 16;
    /// The gates that are simulated between two looks at the limits, for the certificate of a dead end.
    ternary_stride: usize = 1 << 24;
    /// The gates that the checker copies between two looks at the clock.
    checker_stride: usize = 1 << 14;
    /// A case split of the checker must free at least this many equalities, and serve as many claims.
    split_least_equalities: usize = 8;
    /// Enough splits for a case for each step of the deepest induction, and no more, as they can multiply.
    most_splits: usize = 128;

    // Many targets.

    /// From this many targets on, the graph search tries a step before the shared solver does.
    many_targets: usize = 64, [2];
    /// It may make one assignment for this many variables of that solver...
    variables_per_search_step: usize = 4, [1];
    /// ...and is not tried with fewer assignments than this.
    least_small_cone_steps: usize = 500, [0];
    /// IC3 searches a target on its own cone, if that has at most one in this many of all variables.
    ic3_narrowing_share: usize = 8, [1];
    /// Between two looks for equalities among the cubes of such searches, it does this many times the work of a look.
    ic3_equalities_spacing: u64 = 8, [0];

    // The backends in Rust.

    /// The clauses that are loaded between two looks at the clock.
    clauses_per_clock_check: usize = 4_096;
    /// The learnt clauses in Splr's first stage.
    splr_first_stage: usize = 32;
}

fn draw<T: Copy>(rng: &mut Rng, default: T, stressed: &[T]) -> T {
    if rng.u8(..4) == 0 { default } else { stressed[rng.usize(..stressed.len())] }
}
