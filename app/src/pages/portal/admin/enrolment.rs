//! An administrator's check of an agency's request.

use leptos::prelude::*;

use crate::{
    components::{Card, Filled, Frame, Page, PageHead, PostForm, Section, cautions, facts, file_at},
    domain::{
        Keyed,
        answers::Question,
        attachment::Slot,
        enrolment::{CONTACT, EMAIL, Enrolment, EnrolmentState, NAME, PHONE},
        form_a::questions::CREDIT_CODE,
        identifiers,
        questions::transition::REASON,
        records::Agency,
    },
    paths,
};

pub fn page(enrolment: Enrolment, resembling: Vec<Agency>, form: Filled) -> Page {
    let Enrolment { id, applicant, authority, state, .. } = enrolment;
    let is_waiting = state == EnrolmentState::Waiting;
    let mut flags: Vec<String> = resembling
        .iter()
        .map(|agency| {
            let effect = if agency.name == applicant.name {
                "该单位还没有过人员的，确认后由这位负责人接管它名下的全部系统。"
            } else {
                ""
            };
            format!("名称或代码与已登记的“{}”相同。{effect}", agency.name)
        })
        .collect();
    if !identifiers::credit_code_checks(&applicant.credit_code) {
        flags.push("统一社会信用代码的校验码不符，请对照证书确认。".into());
    }
    let flags = is_waiting.then(|| cautions(flags));
    let about = facts([
        (NAME.label, applicant.name.into_any()),
        (CREDIT_CODE.label, applicant.credit_code.into_any()),
        (CONTACT.label, applicant.contact.into_any()),
        (PHONE.label, applicant.phone.into_any()),
        (EMAIL.label, applicant.email.into_any()),
        (Slot::Authority.label(), file_at(paths::doing(paths::ENROLMENTS, id, "file"), &authority)),
        ("状态", state.label().into_any()),
    ]);
    let summary = form.summary();
    let decide = (is_waiting || form.answers.has(REASON.name)).then(|| {
        view! {
            <PostForm action=paths::under(paths::ENROLMENTS, id)>
                <p>"任何人都可以提交申请，请核对授权书的公章，必要时向该单位核实。确认后，负责人会收到开通账号的邀请。"</p>
                {form.textarea(Question { label: "拒绝的原因", hint: "拒绝时填写，将发给负责人", ..REASON }, 3)}
                <div class="buttons">
                    <button class="button primary" name="intent" value="confirm">"确认登记"</button>
                    <button class="button danger" name="intent" value="refuse">"拒绝"</button>
                </div>
            </PostForm>
        }
    });
    let body = view! {
        <div class="sheet">
            <PageHead title="单位登记申请" back=(paths::AGENCIES.into(), "接入单位".into()) />
            {summary}
            <Card>{flags} {about} {decide}</Card>
        </div>
    };
    Page::new("单位登记申请", Frame::Portal(Section::Agencies), body)
}
