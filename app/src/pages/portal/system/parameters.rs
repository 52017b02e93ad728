//! The tab of §6.6: client ids, endpoints and the state of each secret.

use leptos::prelude::*;

use crate::{
    components::{Copyable, Empty, Tag, Tone, facts},
    domain::{
        Keyed, environment::Environment, lifecycle::Standing, records::Client, role::Role,
        secrets::IssuedSecret, system::System, time, workbench::Tool,
    },
    pages::portal::forms::summary,
    paths,
};

pub struct Endpoints {
    pub authorize: String,
    pub access_token: String,
    pub tokeninfo: String,
    pub logout: String,
    pub discovery: String,
    /// The authorize address with this client's own values.
    pub example: String,
}

pub fn panel(
    system: &System,
    role: Role,
    clients: Vec<(Endpoints, Client)>,
    secrets: &[IssuedSecret],
) -> AnyView {
    if clients.is_empty() {
        return view! { <Empty title="还没有分配参数">"申请获批后，运营方先分配测试参数，联调通过后再分配正式参数。"</Empty> }.into_any();
    }
    let may_change = role.is_agency_side() && system.state.standing != Standing::Retired;
    let clients =
        clients.into_iter().map(|(endpoints, client)| environment(client, endpoints, secrets, may_change));
    view! {
        {clients.collect_view()}
        {Tool::Guide.is_for(role).then(|| view! {
            <p>"时序图、各语言的示例代码和调用日志，见" <a href=paths::workbench(system.id, Tool::Guide)>"接入指引"</a> "。"</p>
        })}
    }
    .into_any()
}

fn environment(client: Client, endpoints: Endpoints, secrets: &[IssuedSecret], may_change: bool) -> AnyView {
    let (system, environment) = (client.system, client.environment);
    let copyable = |name: &'static str, value: String| {
        view! { <Copyable id=format!("{}-{name}", environment.key()) what=name value /> }.into_any()
    };
    let secret_page = paths::secret(system, environment);
    let secret = match client.secret_collected_at {
        None if client.standing == Standing::Retired => "—".into_any(),
        None => view! {
            <Tag tone=Tone::Warning label="待领取" />
            " "
            {may_change.then(|| view! { <a href=secret_page>"领取密钥"</a> })}
        }
        .into_any(),
        Some(at) => view! {
            {format!("{} 起使用，不再显示。", time::show(at))}
            {may_change.then(|| view! { <a class="nowrap" href=secret_page>"轮换密钥"</a> })}
        }
        .into_any(),
    };
    let secrets = super::secret::history(
        system,
        secrets.iter().filter(|secret| secret.environment == environment),
        may_change,
    );
    let site = client.registration.site;
    let callbacks = view! {
        {site.callbacks.iter().map(summary::callback).collect_view()}
        {site.logout_addresses().map(|address| view! { <p class="hint">{format!("退出：{address}")}</p> }).collect_view()}
        {site.addresses().any(|address| address.to_ascii_lowercase().starts_with("http:")).then(|| view! {
            <p class="hint">"http:// 地址不加密，只能用于测试。"</p>
        })}
        {(may_change && environment == Environment::Test).then(|| view! { <a href=paths::test_site(system)>"修改测试环境地址"</a> })}
    };
    let tone = if client.standing == Standing::Active { Tone::Success } else { Tone::Danger };
    view! {
        <h3>{environment.label()} " " <Tag tone label=client.standing.label() /></h3>
        {facts([
            ("client_id", copyable("client_id", client.id)),
            ("client_secret", secret),
            ("回调地址", callbacks.into_any()),
            ("请求认证授权码", copyable("authorize", endpoints.authorize)),
            ("获取访问令牌", copyable("access_token", endpoints.access_token)),
            ("获取登录账号信息", copyable("tokeninfo", endpoints.tokeninfo)),
            ("账号登出", copyable("logout", endpoints.logout)),
            ("本系统的登录链接", copyable("login", endpoints.example)),
            ("OpenID Connect 发现文档", copyable("discovery", endpoints.discovery)),
        ])}
        {secrets}
    }
    .into_any()
}
