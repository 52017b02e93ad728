//! Correcting a closed record.

use leptos::prelude::*;

use crate::{
    components::{Card, Filled, Frame, Notice, Page, PageHead, PostForm, Section, Tone, facts, hidden},
    domain::{
        attachment::Slot,
        correction::CORRECTORS,
        questions::correction::{CONTENT, REASON},
        records::Archive,
        role::Role,
        system::System,
    },
    paths::{self, Tab},
};

pub fn page(system: System, form: Filled) -> Page {
    let (id, version, back) = (system.id, system.version, paths::tab(system.id, Tab::Archive));
    let about = facts([
        ("业务系统", system.name.clone().into_any()),
        ("接入单位", system.agency.name.into_any()),
        ("备案编号", system.archive_number.unwrap_or_default().into_any()),
    ]);
    let head = view! { <PageHead title="更正档案" back=(back.clone(), system.name) /> }.into_any();
    let body = view! {
        <div class="sheet">
            {head}
            {form.summary()}
            <Card>
                {about}
                <Notice tone=Tone::Info>
                    "更正说明和附件另立更正卷，原有材料保持不变，提交后不能撤销。更正不改变现行接入参数；需要修改的，请由接入方申请变更。"
                </Notice>
                <PostForm action=paths::correct_archive(id) uploads=true>
                    {hidden("version", version)}
                    {form.textarea(REASON, 3)}
                    {form.textarea(CONTENT, 6)}
                    {form.enclosure(Slot::Enclosure)}
                    <div class="buttons">
                        <button class="button primary">"确认更正"</button>
                        <a class="button" href=back>"取消"</a>
                    </div>
                </PostForm>
            </Card>
        </div>
    };
    Page::new("更正档案", Frame::Portal(Section::Systems), body)
}

/// Above the volumes, so that nobody reads the first without knowing that it was corrected.
pub(super) fn notice(system: &System, role: Role, volumes: &[Archive]) -> AnyView {
    let corrections = volumes.iter().filter(|volume| volume.is_correction());
    let numbers: Vec<&str> = corrections.map(|volume| volume.number.as_str()).collect();
    let notice = (!numbers.is_empty()).then(|| {
        let words = format!("本档案已作更正，请一并查阅 {}。", numbers.join("、"));
        view! { <Notice tone=Tone::Warning>{words}</Notice> }
    });
    let link = (!volumes.is_empty() && CORRECTORS.contains(&role)).then(|| {
        view! { <p class="buttons"><a class="button small" href=paths::correct_archive(system.id)>"更正档案"</a></p> }
    });
    view! { {notice} {link} }.into_any()
}
