//! The fields of Annex B, each with its evidence. No result is chosen beforehand.

use leptos::prelude::*;

use super::{edit::Edit, files};
use crate::{
    components::{Card, Filled},
    domain::{
        Keyed,
        answers::Question,
        attachment::Slot,
        form_b::{CheckItem, ITEMS, Outcome},
        workbench::topic::Topic,
    },
    pages::portal::workbench::evidence::Shown,
};

pub fn fields(form: &Filled, shown: &Shown) -> AnyView {
    let declaration = |place: usize| {
        let topics = Topic::ALL.iter().filter(|topic| topic.item() == place);
        topics.filter_map(|topic| Some(form.textarea(topic.declaration()?.0, 2))).collect_view()
    };
    let item = |&(place, item): &(usize, &CheckItem)| {
        view! {
            <div class="check-item">
                {form.radios::<Outcome>(Question { label: item.content, ..item.result })}
                {shown.beside(place)}
                {form.textarea(Question { label: "备注（异常或不适用时必填）", ..item.remark }, 1)}
                {declaration(place)}
            </div>
        }
    };
    let items: Vec<(usize, &CheckItem)> = ITEMS.iter().enumerate().collect();
    let cards = items.chunk_by(|(_, a), (_, b)| a.number == b.number).map(|group| {
        let title: String =
            group.iter().take(1).map(|(_, first)| format!("{}. {}", first.number, first.function)).collect();
        let items = group.iter().map(item).collect_view();
        view! { <Card title>{items}</Card> }
    });
    let (cards, special) = (cards.collect_view(), declaration(ITEMS.len()));
    view! {
        <aside class="notes">
            "请在生产环境逐项验证后如实填写，结论根据各项结果生成。平台看不到的事项，请写明情况，并在最后附上截图。"
        </aside>
        {cards}
        <Card title="5. 特殊情况">{special}</Card>
    }
    .into_any()
}

/// They go after the fields: if their size cuts the post short, all the text has arrived.
pub fn attachments(edit: &Edit) -> AnyView {
    let slots = Slot::SCREENSHOTS.iter().chain(&[Slot::OtherReport]);
    let slots = slots.map(|&slot| files::slot(edit.system.id, slot, &edit.files, &edit.form)).collect_view();
    view! { <Card title="截图及其他附件"><p class="muted">"请先遮盖截图中的个人信息。"</p> {slots}</Card> }
        .into_any()
}
