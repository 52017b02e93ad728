//! No open state is a dead end: each has a way on, and a way out that does no harm.

use proptest::prelude::*;
use uuid::Uuid;

use super::{Action::*, *};
use crate::domain::{records::Agency, system::System, time::Time};

fn draft() -> System {
    let agency = Agency { id: Uuid::nil(), name: String::new(), credit_code: String::new() };
    System::new(Uuid::nil(), String::new(), agency, String::new(), Time::UNIX_EPOCH)
}

fn imported() -> System {
    let draft = draft();
    System { state: State { stage: Stage::Imported, ..draft.state }, first_stage: Stage::Imported, ..draft }
}

/// A change remembers where the first application waits.
fn position(system: &System) -> (State, Stage) {
    (system.state, system.first_stage)
}

fn moves(system: &System, may: &dyn Fn(Action, Role) -> bool) -> Vec<System> {
    let pairs = Action::ALL.iter().flat_map(|&action| Role::ALL.iter().map(move |&role| (action, role)));
    let take = |(action, role)| {
        let next = decide(system.state, action, Actor { role, is_applicant: false }).ok()?;
        let mut system = system.clone();
        system.enter(next, Time::UNIX_EPOCH);
        Some(system)
    };
    pairs.filter(|&(action, role)| may(action, role)).filter_map(take).collect()
}

fn reachable(from: &System, may: &dyn Fn(Action, Role) -> bool) -> Vec<System> {
    let (mut found, mut waiting) = (Vec::<System>::new(), vec![from.clone()]);
    while let Some(system) = waiting.pop() {
        if found.iter().all(|known| position(known) != position(&system)) {
            waiting.extend(moves(&system, may));
            found.push(system);
        }
    }
    found
}

fn is_open(system: &System) -> bool {
    let State { stage, standing, .. } = system.state;
    standing == Standing::Suspended || standing == Standing::Active && !stage.waits_for().is_empty()
}

/// It approves nothing, puts nothing in force, closes no record, and neither stops nor starts logins.
fn is_harmless(action: Action) -> bool {
    !(action.is_issuing() || action.sets_standing() || matches!(action, Approve | Archive))
}

fn has_ways_on_and_out(system: &System) {
    let (state, at) = (system.state, position(system));
    let reaches = |may: &dyn Fn(Action, Role) -> bool, goal: &dyn Fn(State) -> bool| {
        reachable(system, may).iter().any(|system| goal(system.state))
    };
    let is_live = |state: State| {
        state.standing == Standing::Active && matches!(state.stage, Stage::Archived | Stage::Imported)
    };
    assert!(reaches(&|action, _| action.advances() || action == Resume, &is_live), "no way on: {at:?}");

    // The agency needs nobody's help to be rid of what it has asked for.
    let asks_nothing = |state: State| match state.stage.waits_for().first() {
        Some(role) => role.is_agency_side() && state.stage.has_parameters(),
        None => true,
    };
    let by_agency = |action, role| role == Role::Accessor && is_harmless(action);
    assert!(reaches(&by_agency, &asks_nothing), "no way out for the agency: {at:?}");

    // Whoever of the platform is waited for can decline, and an approval can be taken back.
    let approver = state.stage.is_approved_only().then_some(&Role::Administrator);
    for &own in state.stage.waits_for().iter().chain(approver).filter(|role| !role.is_agency_side()) {
        let declines = |action, role| role == own && is_harmless(action);
        assert!(reaches(&declines, &|next| next.stage != state.stage), "no way out for {own:?}: {at:?}");
    }

    // What was issued can be put right by a change, whether or not logins run meanwhile.
    if state.has_parameters() {
        let mends = |action: Action, _| !action.sets_standing() && action.issues().is_none();
        let is_ready = |next: State| {
            let issued = decide(next, IssueChange, Actor { role: Role::Operator, is_applicant: false });
            issued.is_ok_and(|issued| issued.standing == state.standing)
        };
        assert!(reaches(&mends, &is_ready), "no way to mend it: {at:?}");
        assert!(
            state.is_change
                || actions(state, Actor { role: Role::Accessor, is_applicant: false }).contains(&StartChange)
        );
    }
}

#[test]
fn every_reachable_open_state_has_a_way_on_and_a_harmless_way_out() {
    let open = [draft(), imported()].map(|start| {
        let open: Vec<System> = reachable(&start, &|_, _| true).into_iter().filter(is_open).collect();
        open.iter().for_each(has_ways_on_and_out);
        open.len()
    });
    // Four come before parameters. Each stage after is running or suspended, alone or with a change in one
    // of four stages, and only a running system that is archived or imported is not open.
    assert_eq!(open, [4 + 5 * 2 * 5 - 1, 2 * 5 - 1]);
}

proptest! {
    #![proptest_config(crate::domain::seeded())]

    #[test]
    fn no_walk_ends_where_it_cannot_go_on_or_back(picks in prop::collection::vec(any::<prop::sample::Index>(), 0..200)) {
        let mut system = draft();
        for pick in picks {
            let mut next = moves(&system, &|_, _| true);
            next.retain(|system| is_open(system) || system.state.standing == Standing::Active && system.state.has_parameters());
            system = pick.get(&next).clone();
        }
        if is_open(&system) {
            has_ways_on_and_out(&system);
        }
    }
}
