//! Each figure as a chart, with its table.

use leptos::prelude::*;

use crate::{
    components::{Card, Empty, Frame, Listing, Page, PageHead, Section, bars},
    domain::{
        answers::Answers,
        statistics::{Figure, show_value},
    },
    paths,
};

pub fn page(figures: Vec<Figure>) -> Page {
    let body = view! {
        <PageHead title="统计" />
        <div class="columns even">{figures.into_iter().map(card).collect_view()}</div>
    };
    Page::new("统计", Frame::Portal(Section::Statistics), body)
}

fn card(figure: Figure) -> AnyView {
    let (title, method) = (figure.title, figure.method.clone());
    let content = if figure.rows.is_empty() {
        view! { <Empty title="还没有数据">"有了相应的申请或登录后，会显示在这里。"</Empty> }.into_any()
    } else {
        let chart = bars(&figure);
        let listing =
            Listing { path: paths::STATISTICS.into(), query: Answers::from_iter([("figure", figure.key)]) };
        let heads = figure.heads.into_iter().map(|head| view! { <th scope="col">{head}</th> });
        let rows = figure.rows.into_iter().map(|(label, values)| {
            let cells = values.into_iter().map(|value| view! { <td>{show_value(value)}</td> });
            view! { <tr><th scope="row">{label}</th> {cells.collect_view()}</tr> }
        });
        view! {
            {chart}
            <details>
                <summary>"查看数据表"</summary>
                <table class="figures">
                    <thead><tr>{heads.collect_view()}</tr></thead>
                    <tbody>{rows.collect_view()}</tbody>
                </table>
                {listing.exports()}
            </details>
        }
        .into_any()
    };
    view! { <Card title><p class="hint">{method}</p> {content}</Card> }.into_any()
}
