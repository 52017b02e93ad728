//! A public page for each of the protocol's error codes.

use leptos::prelude::*;

use crate::{
    components::{Card, Frame, Page, PageHead, table},
    domain::workbench::remedies::{self, Explained},
    paths,
};

pub fn index(all: Vec<Explained>) -> Page {
    let row = |Explained { errcode, error, errmsg }| {
        [
            view! { <a class="nowrap" href=paths::error_code(errcode)>{errcode}</a> }.into_any(),
            errmsg.into_any(),
            view! { <code class="nowrap">{error}</code> }.into_any(),
        ]
    };
    let rows = table(["代码", "含义", "error"], all.into_iter().map(row));
    let body = view! {
        <div class="sheet alone">
            <PageHead title="错误代码" lead="接口答复中的 errcode，以及错误页面上的代码。" />
            <Card>{rows}</Card>
        </div>
    };
    Page::new("错误代码", Frame::Public, body)
}

pub fn page(Explained { errcode, error, errmsg }: Explained) -> Page {
    let (title, [cause, remedy]) = (format!("错误 {errcode}"), remedies::of(errcode).unwrap_or_default());
    let (lead, back) = (format!("{errmsg}（{error}）"), (paths::ERRORS.into(), "全部错误代码".into()));
    let heading = title.clone();
    let body = view! {
        <div class="sheet alone">
            <PageHead title=heading lead back />
            <Card title="常见原因"><p>{cause}</p></Card>
            <Card title="怎么解决"><p>{remedy}</p></Card>
            <Card title="查看这一次的原因">
                <p>"开发人员可以凭参考编号查到这次调用，看到发送的内容与登记的有何不同。参考编号在错误页面上，也在答复的 X-Request-Id 头里。"</p>
                <a class="button" href=paths::CALLS>"按参考编号查询"</a>
            </Card>
        </div>
    };
    Page::new(title, Frame::Public, body)
}
