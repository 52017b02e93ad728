//! A system's calls, grouped by login, and the search for one by its reference.

use leptos::prelude::*;

use super::{Frame, call};
use crate::{
    components::{self, Card, Empty, Listing, Page, PageHead, Section, choices, pager},
    domain::{
        Keyed,
        environment::Environment,
        records::Paged,
        workbench::{
            Tool,
            log::{KEPT_DAYS, KEPT_ROWS, Logged},
        },
    },
    islands::Live,
    paths,
};

pub struct Log {
    pub listing: Listing,
    pub trips: Paged<Vec<Logged>>,
    /// Changes with each new call.
    pub stamp: String,
    pub sought: Option<String>,
}

fn retention() -> String {
    format!(
        "日志保留 {KEPT_DAYS} 天，每个环境中，出错的、登录之前的和登录之后的调用各留最近 {KEPT_ROWS} 次。"
    )
}

pub fn page(frame: Frame, Log { listing, trips, stamp, sought }: Log) -> Page {
    let (id, address) = (frame.system.id, listing.address());
    let asker = frame.role.is_agency_side().then_some(id);
    let selects = vec![
        choices("environment", "环境", "两个环境", Environment::ALL),
        ("failed", "结果", vec![("", "全部调用"), ("1", "只看出错的")]),
    ];
    let (filters, path) = (listing.filters(Some("参考编号"), selects, ()), listing.path);
    // What a screen reader says when the list has changed.
    let latest = trips.rows.first().and_then(|calls| calls.last());
    let news = latest.map(|call| format!("新的调用 {}：{}", call.reference, call.outcome));
    let rows = match trips.total {
        0 if address == path => view! {
            <Empty title="还没有调用">"从业务系统发起一次登录，或者试一试在线调试，记录就会出现在这里。"</Empty>
        }
        .into_any(),
        0 => view! { <Empty title="没有符合条件的调用"><a href=path>"清除筛选条件"</a></Empty> }.into_any(),
        total => view! {
            {trips.rows.into_iter().map(|calls| call::trip(calls, sought.as_deref(), asker)).collect_view()}
            {pager(&address, trips.page, total)}
        }
        .into_any(),
    };
    let body = view! {
        <Card>
            <div class="panel-head log-head">
                {filters}
                <p class="buttons"><Live target="calls".into() /> <a class="button" href=address>"刷新"</a></p>
            </div>
            <div id="calls" data-stamp=stamp data-news=news>{rows}</div>
            <p class="hint">
                {retention()} "不记录密钥、授权码和令牌；地址中像是个人信息的部分显示为 ***。" <a href=paths::ERRORS>"全部错误代码"</a>
            </p>
        </Card>
    };
    frame.page(Tool::Log, body)
}

/// `stray` is a call that names no known client.
pub fn find(listing: Listing, stray: Option<Logged>) -> Page {
    let found = match stray {
        Some(stray) => view! {
            <p>"这次调用没有带上任何已知的 client_id，不属于哪个业务系统。"</p>
            {call::trip(vec![stray], None, None)}
        }
        .into_any(),
        None if listing.words().is_empty() => {
            view! { <Empty title="请输入参考编号">"它在用户看到的错误页面上，也在接口答复的 X-Request-Id 头里。"</Empty> }.into_any()
        }
        None => view! {
            <Empty title="没有找到这次调用">"编号可能有误、已经过期，或者不属于您可以查看的系统。client_id 和令牌都无法识别的调用，只有运营方查得到。"</Empty>
        }
        .into_any(),
    };
    let filters = listing.filters(Some("参考编号，如 0A1B-2C3D-4E5F"), Vec::new(), ());
    let body = view! { <PageHead title="调用查询" lead=retention() /> <Card>{filters} {found}</Card> };
    Page::new("调用查询", components::Frame::Portal(Section::Calls), body)
}
