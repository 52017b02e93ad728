//! The simulator's stand-in for a gateway's own page.

use leptos::prelude::*;

use super::{Way, parts};
pub use crate::domain::citizen::services::{Act, MISMATCH};
use crate::{
    components::{Filled, Page, PostForm},
    domain::{Keyed, citizen::Method},
};

pub fn page(way: &Way, method: Method, action: String, form: Filled) -> Page {
    let button = |&act: &Act| {
        let class = if act == Act::Pass { "button primary wide" } else { "button wide" };
        view! { <button class=class name="act" value=act.key()>{act.label()}</button> }
    };
    let body = view! {
        {form.summary()}
        {parts::simulated("这里代替核验机构的页面，不做真实核验，只用于测试环境和演示。请选择要模拟的结果。")}
        <PostForm action><div class="stack">{Act::ALL.iter().map(button).collect_view()}</div></PostForm>
    };
    way.page(&format!("{}（模拟）", method.label()), body)
}
