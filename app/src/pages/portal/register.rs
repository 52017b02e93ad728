//! The register of archived systems (§6.9).

use leptos::prelude::*;

use crate::{
    components::{Card, Copyable, Frame, Listing, Page, PageHead, Section, facts, moment, state_tag},
    domain::{records::Paged, system::System},
    paths::{self, Tab},
};

pub fn page(listing: Listing, found: Paged<System>, fingerprint: String) -> Page {
    let year = view! {
        <input name="year" value=listing.query.get("year").to_owned() aria-label="归档年份" placeholder="年份" inputmode="numeric" size="6" />
    };
    let filters = listing.filters(Some("备案编号、系统名称或单位"), Vec::new(), year);
    let row = |system: System| {
        [
            view! { <a class="nowrap" href=paths::tab(system.id, Tab::Archive)>{system.archive_number}</a> }
                .into_any(),
            view! { {system.name} <span class="under">{system.agency.name}</span> }.into_any(),
            system.archived_at.map(moment).into_any(),
            state_tag(system.state),
            view! {
                <a class="nowrap" href=paths::doing(paths::SYSTEMS, system.id, "archive.zip")>"下载档案包"</a>
            }
            .into_any(),
        ]
    };
    let empty = ["还没有档案", "运营方确认上线报告后，系统会登记在这里。"];
    let found = listing.results(found, ["备案编号", "业务系统", "归档时间", "现状", "操作"], row, empty);
    let body = view! {
        <PageHead title="档案台账" />
        <Card>{filters} {found}</Card>
        <Card title="校验档案包">
            <p>"档案包带有平台签名的文件清单。不连接平台也能校验，被改动、添加或删除的文件会逐个列出。"</p>
            {facts([
                ("命令", view! { <code>"yuejizuo archive verify 档案包.zip " <span class="nowrap">"--key archive-key.pem"</span></code> }.into_any()),
                ("平台公钥", view! { <a href=paths::ARCHIVE_KEY>"archive-key.pem"</a> }.into_any()),
                ("公钥指纹（SHA-256）", view! { <Copyable id="fingerprint" what="指纹" value=fingerprint /> }.into_any()),
            ])}
        </Card>
    };
    Page::new("档案台账", Frame::Portal(Section::Register), body)
}
