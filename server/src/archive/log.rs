//! The texts that a volume holds: 办理记录 and, in a correction, 更正说明.

use app::domain::{
    Keyed,
    answers::Answers,
    audit::Event,
    form_a::diff,
    lifecycle::Action,
    records::{Staff, TimelineEntry},
    system::System,
    time::{self, Time},
};

/// A revision of form A.
pub struct Submission {
    /// Its application's number and its own.
    pub name: String,
    /// It was approved, and took effect on that approval.
    pub took_effect: bool,
    pub comments: Answers,
}

/// `entries` and `submissions` are oldest first.
pub fn history(system: &System, entries: &[TimelineEntry], submissions: &[Submission]) -> String {
    let mut text = format!("{}（{}）办理记录，北京时间\n\n", system.name, system.agency.name);
    let approved = submissions.iter().filter(|each| each.took_effect).map(|each| each.name.as_str());
    text += &format!("获批版本：{}\n\n", approved.collect::<Vec<_>>().join("、"));

    let (mut submissions, mut in_hand) = (submissions.iter(), None);
    for (index, entry) in entries.iter().enumerate() {
        if entry.event == Action::Submit.into() {
            in_hand = submissions.next();
        }
        let mark = mark(entry.event, &entries[index + 1..], in_hand.is_some_and(|each| each.took_effect));
        let (at, role, what) = (time::show(entry.at), entry.actor_role.label(), entry.event.words());
        text += format!("{at} {role} {} {what} {}", entry.actor_name, entry.detail).trim_end();
        text += &format!("{mark}\n{}", indented(&entry.note));
        if let Some(returned) = in_hand.filter(|_| entry.event == Action::Return.into()) {
            let questions = diff::rows(&Answers::default(), None).into_iter().map(|(question, _)| question);
            for question in questions.filter(|question| returned.comments.has(question.name)) {
                text += &indented(&format!(
                    "对“{}”的意见：{}",
                    question.label,
                    returned.comments.get(question.name)
                ));
            }
        }
    }
    for_notepad(&text)
}

pub fn correction(system: &System, by: &Staff, reason: &str, content: &str, now: Time) -> String {
    for_notepad(&format!(
        "{}（{}）档案更正说明\n\n备案编号：{}\n更正时间：{}（北京时间）\n更正人：{} {}\n\n更正原因：\n{}\n更正内容：\n{}\n\
         此前各卷保持原样，与本说明不一致的，以本说明为准。\n",
        system.name,
        system.agency.name,
        system.archive_number.as_deref().unwrap_or_default(),
        time::show(now),
        by.role.label(),
        by.name,
        indented(reason),
        indented(content),
    ))
}

/// What became of a step.
fn mark(event: Event, later: &[TimelineEntry], took_effect: bool) -> &'static str {
    use Action::*;
    let mut later = later.iter().filter_map(|entry| match entry.event {
        Event::Action(action) if !matches!(action, Suspend | Resume) => Some(action),
        _ => None,
    });
    match event {
        Event::Action(Submit) if took_effect => "【获批版本】",
        Event::Action(Approve) => match later.next() {
            Some(RevokeApproval) => "【已撤销】",
            Some(ReturnApproval) => "【已退回重审】",
            Some(Withdraw) => "【申请已撤回，批准失效】",
            _ if took_effect => "【获批版本】",
            _ => "【尚未生效】",
        },
        Event::Action(SubmitReport)
            if later.find(|action| matches!(action, SubmitReport | Archive)) == Some(Archive) =>
        {
            "【归档版本】"
        }
        _ => "",
    }
}

/// So that nothing a person typed can pass for a line of the record.
fn indented(typed: &str) -> String {
    typed.lines().map(|line| format!("    {line}\n")).collect()
}

fn for_notepad(text: &str) -> String {
    format!("\u{FEFF}{}", text.replace('\n', "\r\n"))
}
