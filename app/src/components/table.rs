//! Tables, which become cards on a phone, and their paging.

use leptos::prelude::*;

use crate::{domain::records::PAGE_SIZE, paths};

pub fn table<const N: usize>(
    heads: [&'static str; N],
    rows: impl IntoIterator<Item = [AnyView; N]>,
) -> AnyView {
    let row = |cells: [AnyView; N]| {
        let cell =
            |(head, cell): (&'static str, AnyView)| view! { <td data-label=head><div>{cell}</div></td> };
        view! { <tr>{heads.into_iter().zip(cells).map(cell).collect_view()}</tr> }
    };
    let rows = rows.into_iter().map(row).collect_view();
    view! {
        <table class="table">
            <thead>
                <tr>{heads.into_iter().map(|head| view! { <th scope="col">{head}</th> }).collect_view()}</tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    }
    .into_any()
}

/// Leptos draws an empty text as a space, which would keep the cell's label on a phone.
pub fn unless_empty(text: String) -> AnyView {
    (!text.is_empty()).then_some(text).into_any()
}

/// `address` is the list with its filters, and without a page.
pub fn pager(address: &str, page: i64, total: i64) -> AnyView {
    let last = ((total + PAGE_SIZE - 1) / PAGE_SIZE).max(1);
    let link = |to: i64, label: &'static str| {
        let href = paths::with_query(address, &[("page", &to.to_string())]);
        view! { <a class="button small" href=href>{label}</a> }
    };
    view! {
        <nav class="pager" aria-label="分页">
            <span class="muted">{format!("共 {total} 条，第 {page} / {last} 页")}</span>
            {(page > 1).then(|| link(page - 1, "上一页"))}
            {(page < last).then(|| link(page + 1, "下一页"))}
        </nav>
    }
    .into_any()
}
