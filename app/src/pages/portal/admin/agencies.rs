//! The register of agencies.

use leptos::prelude::*;

use crate::{
    components::{Card, Filled, Frame, Listing, Page, PageHead, PostForm, Section, moment, table},
    domain::{
        enrolment::Enrolment,
        form_a::questions::CREDIT_CODE,
        questions::agency::NAME,
        records::{Agency, Paged},
    },
    paths,
};

/// Each agency comes with its number of members.
pub fn page(listing: Listing, agencies: Paged<(Agency, i64)>, waiting: Vec<Enrolment>, form: Filled) -> Page {
    let row = |(agency, members): (Agency, i64)| {
        let invite =
            paths::with_query(paths::INVITE, &[("role", "accessor"), ("agency", &agency.id.to_string())]);
        [
            agency.name.into_any(),
            view! { <code>{agency.credit_code}</code> }.into_any(),
            members.into_any(),
            view! { <a class="nowrap" href=invite>"邀请人员"</a> }.into_any(),
        ]
    };
    let empty = ["还没有接入单位", "请先登记单位，再邀请其经办人。单位也可以在登录页自行申请登记。"];
    let found = listing.results(agencies, ["单位名称", "统一社会信用代码", "人员", "操作"], row, empty);
    let filters = listing.filters(Some("单位名称或代码"), Vec::new(), ());
    let waiting = (!waiting.is_empty()).then(|| {
        let rows = waiting.into_iter().map(|enrolment| {
            [
                enrolment.applicant.name.into_any(),
                moment(enrolment.created_at),
                view! { <a class="button small" href=paths::under(paths::ENROLMENTS, enrolment.id)>"去核对"</a> }.into_any(),
            ]
        });
        let rows = table(["单位名称", "申请时间", "操作"], rows);
        view! { <Card title="待确认的登记申请">{rows}</Card> }
    });
    let body = view! {
        <PageHead title="接入单位" />
        {form.summary()}
        {waiting}
        <div class="columns">
            <Card>{filters} {found}</Card>
            <Card title="登记单位">
                <PostForm action=paths::AGENCIES>{fields(&form)} <button class="button primary">"登记"</button></PostForm>
            </Card>
        </div>
    };
    Page::new("接入单位", Frame::Portal(Section::Agencies), body)
}

/// An agency's name and credit code.
pub fn fields(form: &Filled) -> AnyView {
    view! { {form.text(NAME)} {form.credit_code(CREDIT_CODE)} }.into_any()
}
