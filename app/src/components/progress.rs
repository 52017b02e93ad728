//! Where a system stands, and how it got there.

use std::cmp::Ordering;

use leptos::prelude::*;

use super::Icon;
use crate::domain::{
    Keyed,
    lifecycle::{Stage, State},
    progress::{CHANGE_STEPS, STEPS},
    records::TimelineEntry,
    time,
};

pub fn step_bar(state: State) -> AnyView {
    let (stage, names) = (state.stage, if state.is_change { &CHANGE_STEPS[..] } else { &STEPS });
    // It went through none of them here.
    if stage == Stage::Imported {
        return ().into_any();
    }
    let ended = matches!(stage, Stage::Refused | Stage::Discarded);
    let steps = names.iter().enumerate().map(|(index, &name)| {
        let (class, words) = match index.cmp(&stage.step()) {
            Ordering::Less => ("done", "已完成"),
            Ordering::Equal if ended => ("ended", stage.label()),
            Ordering::Equal => ("current", stage.label()),
            Ordering::Greater => ("ahead", "未开始"),
        };
        let mark = if class == "done" { Icon::Tick.view() } else { (index + 1).into_any() };
        view! {
            <li class=class aria-current=(index == stage.step()).then_some("step")>
                <span class="step-mark">{mark}</span>
                <span class="step-name">{name}</span>
                <span class="step-state">{words}</span>
            </li>
        }
    });
    view! { <ol class="steps" aria-label="接入进度">{steps.collect_view()}</ol> }.into_any()
}

/// Newest first.
pub fn timeline(entries: Vec<TimelineEntry>) -> AnyView {
    let entries = entries.into_iter().map(|entry| {
        let detail = (!entry.detail.is_empty()).then(|| view! { <span class="whole">{format!("（{}）", entry.detail)}</span> });
        view! {
            <li>
                <p><strong>{entry.event.words()}</strong> {detail}</p>
                <p class="muted">
                    {format!("{} {} · ", entry.actor_role.label(), entry.actor_name)}
                    <time>{time::show(entry.at)}</time>
                </p>
                {(!entry.note.is_empty()).then(|| view! { <blockquote class="typed">{entry.note}</blockquote> })}
            </li>
        }
    });
    view! { <ol class="timeline">{entries.collect_view()}</ol> }.into_any()
}
