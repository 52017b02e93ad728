//! The public guide (§6.3): the steps, who does what, and what to have ready.

use leptos::prelude::*;

use super::idp;
use crate::{
    components::{Card, Frame, Icon, Page, list, table},
    domain::{Keyed, environment::Environment, progress::STEPS, role::Role},
    paths,
};

/// For each of `STEPS`: who acts, and what they do.
const GUIDE: [(&str, &str); 6] = [
    ("接入方", "在线填写接入申请表，打印盖章，连同安全测评报告一起提交。"),
    ("管理方", "核对申请表和附件，批准、退回或驳回。批准后自动通知运营方。"),
    ("运营方", "分配测试环境的 client_id。密钥由接入方自行领取，只显示一次。"),
    ("接入方、承建单位", "先在测试环境联调，通过后申请正式参数，再到生产环境联调。"),
    ("接入方", "逐项验证登录、绑定和退出等功能，填写上线报告，盖章后提交。"),
    ("运营方", "审核上线报告，生成备案编号，封存全部材料。"),
];

const READY: [(&str, &str); 6] = [
    ("门户账号", "凭盖章的授权书申请登记单位，管理方确认后开通。"),
    ("单位信息", "与公章一致的全称、统一社会信用代码，联系人的电话和邮箱。"),
    ("系统地址", "测试和生产环境的首页地址、回调地址。生产环境须使用 HTTPS。"),
    ("数据清单", "需要取得哪些用户数据，各用于什么业务。只申请必需的项。"),
    ("安全测评报告", "有效期内的等保三级测评报告，或有资质的第三方出具的系统安全测评报告。"),
    ("单位公章", "申请表和上线报告都需要打印盖章，再扫描上传。"),
];

const CHANGES: [&str; 6] = [
    "留有平台登录入口，按钮宜命名为“广东省统一身份认证平台登录”。",
    "查看敏感信息或实名办理前，确认账户达到四级及以上。",
    "修改个人信息、提升等级时，跳转到平台的账户管理页面。",
    "对二级及以上隐私数据脱敏显示，查看原文须二次认证。",
    "通过 HTTPS 访问平台，client_secret 只保存在服务端。",
    "用户退出业务系统时，同步调用平台的登出接口。",
];

pub fn page() -> Page {
    let steps = STEPS.into_iter().zip(GUIDE).enumerate().map(|(index, (name, (who, what)))| {
        view! {
            <li>
                <span class="step-mark">{index + 1}</span>
                <h3>{name}</h3>
                <p class="who">{who}</p>
                <p>{what}</p>
            </li>
        }
    });
    let ready = READY.map(|(what, detail)| {
        view! { <li>{Icon::Tick.view()} <p><strong>{what}</strong> <span>{detail}</span></p></li> }
    });
    let duties = Role::ALL.iter().map(|role| {
        [view! { <strong class="nowrap">{role.label()}</strong> }.into_any(), role.duty().into_any()]
    });
    let body = view! {
        <section class="hero">
            <h1>"业务系统接入公众统一身份认证"</h1>
            <p>"申请、审批、参数、联调、上线、归档，在一个门户办完。接入后，群众登录一次，即可在各业务系统办事。"</p>
            <p class="buttons">
                <a class="button light" href=paths::PORTAL>"登录并办理"</a>
                <a class="button ghost" href=paths::ENROL>"申请登记单位"</a>
            </p>
        </section>
        <div class="guide">
            <Card title="接入流程"><ol class="guide-steps">{steps.collect_view()}</ol></Card>
            <div class="columns even" id="ready">
                <Card title="申请前请准备"><ul class="checklist">{ready.collect_view()}</ul> <p><a href=paths::BLANK_APPLICATION>"下载空白申请表（Word）"</a> "，填好后可以读入平台。"</p></Card>
                <Card title="业务系统需要的改造">
                    <p class="muted">"改造可以在申请前开始，也可以在取得参数后进行（规范 6.2、7.3）。"</p>
                    {list(CHANGES)}
                </Card>
            </div>
            <Card title="公众账号">
                <p>
                    "办事群众和法人可以在" <a href=idp::paths::ACCOUNT>"账号管理"</a> "中注册、实名核验、管理经办人和授权。"
                    "联调请使用" <a href=format!("{}{}", Environment::Test.path(), idp::paths::ACCOUNT)>"测试环境的账号"</a> "。"
                </p>
            </Card>
            <Card title="各方职责">{table(["角色", "职责"], duties)}</Card>
        </div>
    };
    Page::new("接入指南", Frame::Public, body)
}
