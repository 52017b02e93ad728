//! The guide, with this system's own values in it.

use leptos::prelude::*;

use super::{Frame, code, second_check, sequence};
use crate::{
    components::{Card, Copyable, Page, facts, list},
    domain::{
        Keyed,
        environment::Environment,
        workbench::{
            Protocol, Tool,
            snippets::{self, BUTTON_LABEL, Configuration, Language, Values},
        },
    },
    paths::{self, Tab},
};

pub fn page(frame: Frame, values: Values, environments: Vec<Environment>, language: Language) -> Page {
    let id = frame.system.id;
    let chosen = [
        ("environment", values.client.environment.key()),
        ("protocol", values.protocol.key()),
        ("language", language.key()),
    ];
    let (here, file) = (paths::workbench(id, Tool::Guide), |what: &str| {
        paths::with_query(&paths::workbench_file(id, what), &chosen[..2])
    });
    let downloads = Configuration::ALL
        .iter()
        .map(|kind| view! { <a class="button small" href=file(kind.key())>{kind.label()}</a> });
    let (downloads, program_file) = (downloads.collect_view(), file(language.key()));
    let unregistered = values.after_logout().is_empty().then(|| {
        view! { <p class="muted">"本系统还没有登记“退出后返回地址”，所以示例中的 post_logout_redirect_uri 是空的，用户退出后会留在平台。"</p> }
    });
    let steps = snippets::steps(&values.program(language)).into_iter().enumerate();
    let steps =
        steps.map(|(index, (title, text))| code(format!("step-{index}"), title, &text)).collect_view();
    let start = frame.role.is_agency_side().then(|| start(id));
    let switches = view! {
        {switch(&here, &chosen, "environment", "环境", &environments, "")}
        {switch(&here, &chosen, "protocol", "协议", Protocol::ALL, "")}
    };
    let languages = switch(&here, &chosen, "language", "语言", Language::ALL, "#code");
    let (about, diagram, parameters, reading) = (
        about(values.protocol),
        sequence::diagram(values.protocol),
        parameters(&values),
        reading(values.protocol),
    );
    let second_check = second_check::section(&values, language);
    let body = view! {
        {start}
        <Card title="参数与流程">
            <div class="buttons switches">{switches}</div>
            <p class="muted">{about}</p>
            <div class="columns even">
                <div>{parameters} <p class="buttons"><span class="hint">"下载配置"</span> {downloads}</p></div>
                {diagram}
            </div>
        </Card>
        <Card title="示例代码">
            <div class="panel-head" id="code">
                {languages}
                <a class="button small" href=program_file>{format!("下载 {}", language.file_name())}</a>
            </div>
            <p>"下面各段合起来是一个完整的程序。回调地址还打不开也不要紧，把浏览器地址栏里的地址粘贴给它即可。"</p>
            {unregistered}
            {code("command".into(), "运行", &language.command())}
            {steps}
        </Card>
        <Card title="二次校验（规范 5.4）">{second_check}</Card>
        <div class="columns even">
            <Card title="读取用户信息">{reading}</Card>
            <Card title="登录按钮（规范 7.3.1）">
                <p><span class="button primary">{BUTTON_LABEL}</span></p>
                <p>"让按钮指向本系统的地址（下例是 /login），由它生成 state 后重定向到平台。"</p>
                {code("button".into(), "HTML", &snippets::button())}
            </Card>
        </div>
    };
    frame.page(Tool::Guide, body)
}

fn start(id: uuid::Uuid) -> AnyView {
    let link = |tool: Tool| view! { <a href=paths::workbench(id, tool)>{tool.label()}</a> };
    view! {
        <aside class="notes">
            <ol>
                <li>"生成" {link(Tool::People)} "，在" {link(Tool::Trial)} "里走一遍登录，不用写代码。"</li>
                <li>"在" <a href=paths::tab(id, Tab::Parameters)>"接入参数"</a> "领取密钥，运行下面的示例代码。在本机开发的，先" <a href=paths::test_site(id)>"改用本机的回调地址"</a> "。"</li>
                <li>"出错时看" {link(Tool::Log)} "，它会指出哪里不一致。" {link(Tool::Evidence)} "列出还有哪些事项没有验证。"</li>
            </ol>
        </aside>
    }
    .into_any()
}

/// Links that change one of the choices and keep the others.
fn switch<T: Keyed>(
    here: &str,
    chosen: &[(&str, &str)],
    name: &str,
    label: &'static str,
    all: &[T],
    anchor: &str,
) -> AnyView {
    let link = |choice: &T| {
        let query: Vec<_> = chosen
            .iter()
            .map(|&(each, value)| (each, if each == name { choice.key() } else { value }))
            .collect();
        let current = (query == chosen).then_some("true");
        view! { <a href=paths::with_query(here, &query) + anchor aria-current=current>{choice.label()}</a> }
    };
    view! { <nav class="switch" aria-label=label>{all.iter().map(link).collect_view()}</nav> }.into_any()
}

fn about(protocol: Protocol) -> &'static str {
    match protocol {
        Protocol::Dialect => {
            "规范 7.2 的四个接口，已经对接过省平台的系统只需更换地址和参数。两种协议任选其一。"
        }
        Protocol::OpenId => {
            "新建的系统建议用现成的客户端库，填入 issuer、client_id 和密钥即可。示例代码不读取 ID 令牌，要用它的须先验证签名。"
        }
    }
}

fn parameters(values: &Values) -> AnyView {
    let (addresses, issuer) = (values.addresses.clone(), &values.addresses.issuer);
    let (profile, level) = (
        format!("{issuer}/pscp/sso/static/manage/info?client_id={}", values.client.id),
        format!("{issuer}/pscp/sso/static/manage/realname?key=realname&client_id={}", values.client.id),
    );
    let issuer = (values.protocol == Protocol::OpenId).then_some(("issuer", "issuer", addresses.issuer));
    let rows = issuer.into_iter().chain([
        ("client_id", "client_id", values.client.id.clone()),
        ("callback", "回调地址", values.callback().into()),
        ("authorize", "请求授权码", addresses.authorize),
        ("token", "换取令牌", addresses.token),
        ("user", "用户信息", addresses.user),
        ("logout", "登出", addresses.logout),
        ("profile", "修改信息", profile),
        ("level", "提升等级", level),
    ]);
    let rows =
        facts(rows.map(|(id, label, value)| (label, view! { <Copyable id what=label value /> }.into_any())));
    view! { <div class="compact">{rows}</div> }.into_any()
}

fn reading(protocol: Protocol) -> AnyView {
    let own = match protocol {
        Protocol::Dialect => [
            "用 userobj.uid 或 useridcode 关联本系统的账号，它们不会改变。",
            "姓名是 cn，证件号码是 idcardnumber，证件类型 idcardtype 随号码提供。未获批准的项是 -1。",
            "实名等级是 extproperties 中的 account_level，取值 1 至 5。",
            "经办人代表法人登录时，法人的信息在 pareobj 里。",
        ],
        Protocol::OpenId => [
            "用 sub 关联本系统的账号，它不会改变。",
            "姓名是 name，证件号码是 document_number。未获批准的项不出现。",
            "实名等级是 account_level，取值 1 至 5。",
            "经办人代表法人登录时，法人的信息在 acts_for 里。",
        ],
    };
    let shared = [
        "查看敏感信息或实名办理须达到四级（规范 7.3.2）。",
        "姓名、手机号、证件号码等须脱敏后显示（规范 7.3.4）。",
        "“修改信息”和“提升等级”的地址可以加上 redirect_uri，指定返回本系统的哪一页。",
        "完整的答复可以在“在线调试”中看到。",
    ];
    view! { {list(own.into_iter().chain(shared))} <p><a href=paths::ERRORS>"全部错误代码"</a></p> }.into_any()
}
