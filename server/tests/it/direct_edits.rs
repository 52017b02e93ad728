//! Contacts and test addresses that are edited while an application is open.

use crate::support::{Case, Office, STRAIGHT};

const FIELDS: [(&str, &str); 2] = [("/contacts", "contact_name"), ("/test-site", "test_callback_1")];

fn values(word: char) -> [String; 2] {
    [format!("测{word}"), format!("https://test.rp.example/{}", u32::from(word))]
}

/// Steps of the lifecycle, or an edit of both fields: `!甲` directly, and `~甲` in the draft.
async fn play(office: &Office, case: &Case<'_>, script: &str, fields: &[(&str, &str)]) {
    for step in script.split(' ') {
        let typed = values(step.chars().last().unwrap());
        for ((page, field), value) in fields.iter().zip(&typed).filter(|_| step.starts_with(['!', '~'])) {
            let form = match step.starts_with('!') {
                true => office.accessor.get(&case.at(page)).await.form("保存"),
                false => case.edit("application").await,
            };
            office.accessor.post(form.set(field, value)).await.is(303);
        }
        if step.is_ascii() {
            case.walk(&[step]).await;
        }
    }
}

async fn in_use(office: &Office, case: &Case<'_>, page: &str, field: &str) -> String {
    office.accessor.get(&case.at(page)).await.form("保存").get(field).into()
}

#[tokio::test]
async fn the_later_edit_stands_whichever_way_the_change_goes() {
    let office = Office::open().await;
    for (script, last) in [
        ("!甲 submit approve issue_change", '甲'),
        ("~乙 !甲 submit approve issue_change", '甲'),
        ("!甲 ~乙 submit approve issue_change", '乙'),
        ("!甲 ~乙 !丙 submit approve issue_change", '丙'),
        ("!甲 ~乙 discard", '甲'),
        ("~乙 submit !甲 refuse", '甲'),
        ("~乙 submit !甲 return submit approve issue_change", '甲'),
        ("submit !甲 return ~乙 submit approve issue_change", '乙'),
        ("submit !甲 withdraw submit approve issue_change", '甲'),
        ("submit approve !甲 withdraw ~乙 submit approve issue_change", '乙'),
        ("~乙 submit approve !甲 revoke_approval return submit approve issue_change", '甲'),
        ("submit approve !甲 return_approval !丙 approve issue_change", '丙'),
        ("submit !甲 refuse start_change ~乙 submit approve issue_change", '乙'),
    ] {
        let case = office.case_after(&STRAIGHT[..3]).await;
        case.change(&[("remarks", "变更")], &[]).await;
        play(&office, &case, script, &FIELDS).await;
        for ((page, field), value) in FIELDS.into_iter().zip(values(last)) {
            assert_eq!(in_use(&office, &case, page, field).await, value, "{script}");
        }
        assert_eq!(in_use(&office, &case, "/test-site", "test_callback_2").await, "", "{script}");
    }
}

#[tokio::test]
async fn a_contact_edited_on_an_approval_that_was_taken_back_is_kept_too() {
    let office = Office::open().await;
    for (script, last) in [
        ("!甲 revoke_approval approve", "测甲"),
        ("!甲 withdraw submit approve", "测甲"),
        ("!甲 return_approval return ~乙 submit approve", "测乙"),
        ("!甲 revoke_approval approve !丙 withdraw submit approve issue_test", "测丙"),
    ] {
        let case = office.case_after(&STRAIGHT[..2]).await;
        for step in script.split(' ') {
            play(&office, &case, step, &FIELDS[..1]).await;
            office.accessor.get(&case.at("?tab=application")).await.is(200);
        }
        assert_eq!(in_use(&office, &case, "/contacts", "contact_name").await, last, "{script}");
    }
}

#[tokio::test]
async fn a_direct_edit_costs_no_seal_and_is_not_shown_as_undone() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..3]).await;
    case.change(&[("remarks", "变更")], &[]).await;
    let (sealed, open_page) = (case.sealed("application").await, case.edit("application").await);
    play(&office, &case, "!甲", &FIELDS).await;
    assert_eq!(case.edit("application").await.get("draft_version"), open_page.get("draft_version"));
    office.accessor.post(sealed).await.is(303);

    let diffs = office.administrator.get(&case.path).await.all(".diff");
    assert!(diffs[0].contains("与现行内容相比") && !diffs[0].contains("测甲"), "{diffs:?}");
    assert!(diffs[1].contains("继续保留：2 处改动") && diffs[1].contains("测甲"), "{diffs:?}");
}

#[tokio::test]
async fn applying_a_drafts_contacts_at_once_keeps_a_newer_one() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..3]).await;
    case.change(&[("developer_contact", "测接手")], &[]).await;
    play(&office, &case, "!甲", &FIELDS).await;
    office.accessor.press(&case.at("/forms/application/check"), "直接更新联系人", &[]).await.is(303);
    let form = office.accessor.get(&case.at("/contacts")).await.form("保存");
    assert_eq!([form.get("developer_contact"), form.get("contact_name")], ["测接手", "测甲"]);
}
