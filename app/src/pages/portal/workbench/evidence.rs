//! The evidence for Annex B: on its own page, and beside each check item.

use leptos::prelude::*;
use uuid::Uuid;

use super::Frame;
use crate::{
    components::{Card, Empty, Page, Tag, Tone},
    domain::{
        Keyed,
        attachment::Annex,
        role::Role,
        workbench::{
            Tool,
            evidence::{Evidence, Line, Sighting, Verdict},
        },
    },
    paths,
};

/// Evidence, with what its links need.
#[derive(Clone)]
pub struct Shown {
    pub evidence: Evidence,
    pub system: Uuid,
    pub role: Role,
}

impl Shown {
    pub fn all(&self) -> AnyView {
        self.lines(|_| true)
    }

    /// For one check item of the annex, by its place.
    pub fn beside(&self, item: usize) -> AnyView {
        self.lines(|line| line.topic.item() == item)
    }

    fn lines(&self, is_wanted: impl Fn(&Line) -> bool) -> AnyView {
        let lines = self.evidence.lines.iter().filter(|line| is_wanted(line)).map(|line| self.line(line));
        view! { <ul class="evidence">{lines.collect_view()}</ul> }.into_any()
    }

    fn line(&self, line: &Line) -> AnyView {
        let tone = match line.verdict {
            Verdict::Observed => Tone::Success,
            Verdict::Declared => Tone::Info,
            Verdict::Unseen => Tone::Warning,
            Verdict::Contradicted => Tone::Danger,
        };
        let statement = (!line.statement.is_empty())
            .then(|| view! { <p class="typed">{format!("声明：{}", line.statement)}</p> });
        let screenshots = line
            .screenshots()
            .cloned()
            .map(|shot| view! { <p>"截图：" <a href=paths::file(self.system, shot.file)>{shot.name}</a></p> })
            .collect_view();
        let how = Some([line.remark(), line.advice()].concat()).filter(|words| !words.is_empty());
        view! {
            <li data-topic=line.topic.key()>
                <p><Tag tone label=line.verdict.label() /> " " <strong>{line.topic.label()}</strong></p>
                <div>
                    {line.sightings.iter().map(|seen| self.sighting(seen)).collect_view()}
                    {statement}
                    {screenshots}
                    {how.map(|words| view! { <p>{words}</p> })}
                    <p class="hint">{line.topic.limit()}</p>
                </div>
            </li>
        }
        .into_any()
    }

    fn sighting(&self, seen: &Sighting) -> AnyView {
        let link = |reference: &str, label: &'static str| {
            Tool::Log
                .is_for(self.role)
                .then(|| view! { <span><a href=paths::call(self.system, reference)>{label}</a></span> })
        };
        let first = (seen.times > 1).then(|| link(&seen.first_reference, "第一次"));
        let last = link(&seen.last_reference, if seen.times > 1 { "最近一次" } else { "查看调用" });
        view! { <p>{format!("{}：{}。", seen.signal.label(), seen.when())} <span class="dotted">{first} {last}</span></p> }.into_any()
    }
}

pub fn page(frame: Frame, test: Evidence, production: Option<Evidence>) -> Page {
    let (system, role) = (frame.system.id, frame.role);
    let fill = (role.is_agency_side() && frame.system.state.open_annex() == Some(Annex::Report)).then(
        || view! { <a class="button small" href=paths::edit(system, Annex::Report)>"填写上线报告"</a> },
    );
    let is_live = production.is_some();
    let production = match production {
        Some(evidence) => Shown { evidence, system, role }.all(),
        None => view! { <Empty title="还没有正式参数">"测试联调通过后，请在系统页面申请正式参数。"</Empty> }
            .into_any(),
    };
    let production = view! {
        <Card title="生产环境：上线报告的证据">
            <div class="panel-head">
                <p class="muted">"只计生产环境中能关联到本系统的调用，生产环境地址变更后重新核验。这里是当前的情况，提交上线报告时另行冻结，印在报告之后并归档。"</p>
                {fill}
            </div>
            <div id="production">{production}</div>
        </Card>
    }
    .into_any();
    let test = Shown { evidence: test, system, role }.all();
    let test = view! {
        <Card title="测试环境：就绪情况">
            <p class="muted">"运营方分配正式参数之前会看这份清单。在线调试的调用不计在内。"</p>
            <div id="readiness">{test}</div>
        </Card>
    }
    .into_any();
    frame.page(Tool::Evidence, if is_live { [production, test] } else { [test, production] })
}
