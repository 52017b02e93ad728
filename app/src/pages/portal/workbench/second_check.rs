//! The guide's section on 二次校验 (§5.4).

use leptos::prelude::*;

use super::code;
use crate::{
    components::{Copyable, facts, list},
    domain::{
        Keyed,
        citizen::records::Proof,
        workbench::snippets::{Language, Values},
    },
};

const STEPS: [&str; 3] = [
    "服务端发起校验，把答复中的 check_id 与待办业务一并存入会话，再把浏览器重定向到答复中的 url。",
    "用户在平台完成校验后返回 redirect_uri。返回地址中不含校验结果。",
    "服务端凭会话中的 check_id 读取结果，result 为 success 时方可继续办理。",
];
const NOTES: [&str; 3] = [
    "校验有效期为 5 分钟，结果只能读取一次。校验不改变用户的实名等级。",
    "未通过时 result 为 failure，reason 为：not_passed 未通过，cancelled 用户取消，not_possible 账号不具备条件，unavailable 核验服务不可用，unfinished 尚未完成，expired 已超时，unknown 已读取或用户已退出。",
    "测试环境的刷脸和电子营业执照由模拟器代替。刷脸须使用三级及以上的测试用户。",
];

pub fn section(values: &Values, language: Language) -> AnyView {
    let address = |id: &'static str, what: &'static str, path: &str| {
        let value = format!("{}{path}", values.addresses.issuer);
        (what, view! { <Copyable id what value /> }.into_any())
    };
    let methods: Vec<String> =
        Proof::ALL.iter().map(|proof| format!("{} {}", proof.key(), proof.label())).collect();
    let rows = facts([
        address("check-open", "发起校验", "/checks"),
        ("访问令牌", "access_token：用户登录时换得，两种协议通用".into_any()),
        ("校验事由", "purpose：向用户显示，100 字以内".into_any()),
        ("校验方式", format!("methods：{}。多种方式以空格分隔，须全部通过", methods.join("，")).into_any()),
        ("返回地址", "redirect_uri：须与首页或回调地址同源。可另带 state".into_any()),
        address("check-result", "读取结果", "/checks/result"),
        ("校验编号", "check_id：发起校验时取得".into_any()),
    ]);
    let steps = STEPS.map(|step| view! { <li>{step}</li> }).collect_view();
    let command = code(
        "check-command".into(),
        "运行示例代码，含二次校验",
        &format!("CHECK_METHODS=face {}", language.command()),
    );
    let notes = list(NOTES);
    view! {
        <p>"办理重要业务前，可要求已登录的用户再次核验身份。两个接口均以 POST 表单调用，并附 client_id 和 client_secret。代码见上方示例第 4 段。"</p>
        <div class="columns even">
            <div><div class="notes"><ol>{steps}</ol></div> {notes}</div>
            <div class="compact">{rows}</div>
        </div>
        {command}
    }
    .into_any()
}
