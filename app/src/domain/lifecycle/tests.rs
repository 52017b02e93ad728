use proptest::prelude::*;

use super::*;

/// The lifecycle table, written out apart from `decide`: from, action, by, to.
const TABLE: &str = "
    草稿 submit accessor 待审批
    已退回 submit accessor 待审批
    草稿 discard accessor 已作废
    已退回 discard accessor 已作废
    待审批 withdraw accessor 草稿
    待审批 return administrator 已退回
    待审批 refuse administrator 已驳回
    待审批 approve administrator 待分配参数
    待分配参数 withdraw accessor 草稿
    待分配参数 revoke_approval administrator 待审批
    待分配参数 return_approval operator 待审批
    待分配参数 issue_test operator 测试联调
    测试联调 request_production accessor 待分配正式参数
    测试联调 request_production vendor 待分配正式参数
    待分配正式参数 issue_production operator 生产联调
    待分配正式参数 send_back operator 测试联调
    待分配正式参数 withdraw_request accessor 测试联调
    待分配正式参数 withdraw_request vendor 测试联调
    待分配正式参数 start_change accessor 变更草稿
    待上线确认 withdraw_report accessor 生产联调
    待上线确认 start_change accessor 变更草稿
    生产联调 submit_report accessor 待上线确认
    待上线确认 return_report operator 生产联调
    待上线确认 archive operator 已归档
    测试联调 start_change accessor 变更草稿
    生产联调 start_change accessor 变更草稿
    已归档 start_change accessor 变更草稿
    历史导入 start_change accessor 变更草稿
    变更草稿 submit accessor 变更待审批
    变更已退回 submit accessor 变更待审批
    变更草稿 discard accessor 已作废
    变更已退回 discard accessor 已作废
    变更待审批 withdraw accessor 变更草稿
    变更待审批 return administrator 变更已退回
    变更待审批 refuse administrator 已驳回
    变更待审批 approve administrator 变更待生效
    变更待生效 withdraw accessor 变更草稿
    变更待生效 revoke_approval administrator 变更待审批
    变更待生效 return_approval operator 变更待审批
    变更待生效 issue_change operator 变更已生效";
const ISSUED: [&str; 6] = ["测试联调", "待分配正式参数", "生产联调", "待上线确认", "已归档", "历史导入"];

fn expected(state: State, action: &str, role: &str) -> Option<&'static str> {
    let from = State { standing: Standing::Active, ..state }.label();
    let issued = state.is_change || ISSUED.contains(&from);
    match (state.standing.key(), action, role) {
        ("active", "suspend", "administrator") if issued => Some("已暂停"),
        ("suspended", "resume", "administrator") if issued => Some(from),
        ("active" | "suspended", "retire", "administrator" | "accessor") if issued => Some("已注销"),
        ("suspended", ..) if issued && action != "archive" => {
            expected(State { standing: Standing::Active, ..state }, action, role)
                .filter(|_| action != "suspend")
                .map(|_| "已暂停")
        }
        ("active", ..) => {
            TABLE.lines().find_map(|row| row.trim().strip_prefix(&format!("{from} {action} {role} ")))
        }
        _ => None,
    }
}

#[test]
fn every_state_action_and_role_follows_the_table() {
    let of_a_change =
        [Stage::Draft, Stage::InReview, Stage::Returned, Stage::AwaitingChange].map(|stage| (stage, true));
    let of_the_first = Stage::ALL.iter().filter(|&&stage| stage != Stage::AwaitingChange);
    for (stage, is_change) in of_the_first.map(|&stage| (stage, false)).chain(of_a_change) {
        for &standing in Standing::ALL {
            for &action in Action::ALL {
                for &role in Role::ALL {
                    let state = State { stage, standing, is_change };
                    let decided = decide(state, action, Actor { role, is_applicant: false });
                    let expected = expected(state, action.key(), role.key());
                    assert_eq!(decided.ok().map(State::label), expected, "{state:?} {action:?} {role:?}");
                }
            }
        }
    }
}

#[test]
fn nobody_approves_or_issues_for_their_own_application() {
    for (stage, action, role) in [
        (Stage::InReview, Action::Approve, Role::Administrator),
        (Stage::AwaitingTest, Action::IssueTest, Role::Operator),
        (Stage::AwaitingChange, Action::IssueChange, Role::Operator),
        (Stage::AwaitingProduction, Action::IssueProduction, Role::Operator),
    ] {
        let state = State { stage, standing: Standing::Active, is_change: false };
        assert_eq!(decide(state, action, Actor { role, is_applicant: true }), Err(Refusal::OwnApplication));
    }
}

proptest! {
    #![proptest_config(crate::domain::seeded())]

    #[test]
    fn no_walk_skips_approval_or_issue(picks in prop::collection::vec(any::<prop::sample::Index>(), 0..40)) {
        let mut state = State { stage: Stage::Draft, standing: Standing::Active, is_change: false };
        let (mut done, mut first) = (Vec::new(), state);
        for pick in picks {
            let actors = Role::ALL.iter().map(|&role| Actor { role, is_applicant: false });
            let mut open: Vec<_> = actors.flat_map(|actor| actions(state, actor).into_iter().map(move |action| (action, actor))).collect();
            // Few walks would get far if the final actions were always on offer.
            open.retain(|(action, _)| done.len() > 20 || !matches!(action, Action::Discard | Action::Refuse | Action::Retire));
            if open.is_empty() {
                break;
            }
            let &(action, actor) = pick.get(&open);
            state = decide(state, action, actor).unwrap();
            prop_assert!(action != Action::IssueChange || done.iter().rfind(|done| !matches!(done, Action::Suspend | Action::Resume)) == Some(&Action::Approve));
            if state.is_change && state.stage.waits_for().is_empty() {
                state = State { standing: state.standing, ..first };
            } else if !state.is_change {
                first = state;
            }
            done.push(action);
            prop_assert!(!state.has_parameters() || done.contains(&Action::Approve));
            prop_assert!(!done.contains(&Action::Refuse) || state.stage == Stage::Refused || done.contains(&Action::StartChange));
        }
        let issued: Vec<_> = done.iter().filter_map(|action| action.issues()).map(Keyed::key).collect();
        prop_assert!(["test", "production"].starts_with(&issued));
        prop_assert!(state.stage != Stage::Archived || issued.len() == 2);
    }
}
