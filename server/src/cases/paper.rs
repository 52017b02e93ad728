//! A draft beside its prints: which check code it has, and which scans count for it.

use anyhow::Context;
use app::domain::{
    answers::Answers,
    attachment::Annex,
    form_a::diff::Difference,
    lifecycle::Stage,
    paper::{PaperStatus, Print, PrintedVersion},
    records::{Attachment, Form},
    system::System,
};
use scans::Inspection;

use super::{
    Done,
    scan_checks::{self, Expected},
};
use crate::{
    secret::Digest,
    store::{Db, Tx, attachments, forms, previews, prints},
};

pub struct Paper {
    annex: Annex,
    record: String,
    /// The draft as it would be printed, or as typed while it has mistakes.
    answers: Answers,
    /// A report's, which come from the application in force and not from its draft.
    report_names: Option<[String; 2]>,
    /// The revision that it would become.
    pub number: i64,
    /// Every code that stands for its content, the one to print first. None while it has mistakes.
    pub check_codes: Vec<String>,
    /// Newest first.
    pub prints: Vec<Print>,
    /// One that is known only from its scan, as when an earlier release printed it.
    unrecorded: Option<Print>,
    /// Its files, with the scans that count.
    pub attached: Vec<Attachment>,
    /// The scans of other contents. They count again if the draft goes back to one.
    pub outdated: Vec<Attachment>,
}

impl Paper {
    /// `form` is the draft's content, if it has no mistakes.
    pub(super) async fn load(db: &mut Db, system: &System, annex: Annex, form: Option<&Form>) -> Done<Self> {
        let application = system.application;
        let number = forms::count_revisions(db, application, annex).await? + 1;
        let mut prints = prints::of(db, application, annex).await?;
        let all = attachments::of(db, application, annex, attachments::DRAFT).await?;
        let (answers, mut check_codes) = match form {
            Some(form) => (form.answers(), check_codes(&system.number, number, form, &prints)?),
            None => (forms::draft(db, application, annex).await?.answers, Vec::new()),
        };
        let counts =
            |each: &Attachment| each.check_code.as_ref().is_none_or(|code| check_codes.contains(code));
        let (attached, outdated): (Vec<_>, Vec<_>) = all.into_iter().partition(counts);
        let mut unrecorded = None;
        if let Some((form, on_scan)) = form.zip(attached.iter().find_map(|each| each.check_code.clone())) {
            if prints.iter().all(|print| print.check_code != on_scan) {
                unrecorded =
                    Some(Print { check_code: on_scan.clone(), form: form.clone(), at: system.since });
                prints.extend(unrecorded.clone());
            }
            // The reviewer compares the code with the one on the scan.
            check_codes.insert(0, on_scan);
        }
        Ok(Self {
            annex,
            record: system.number.clone(),
            answers,
            report_names: form.and_then(report_names),
            number,
            check_codes,
            prints,
            unrecorded,
            attached,
            outdated,
        })
    }

    pub fn expected(&self) -> Expected<'_> {
        Expected { record: &self.record, annex: self.annex, check_codes: &self.check_codes }
    }

    pub fn scans(&self) -> impl Iterator<Item = &Attachment> {
        self.attached.iter().filter(|each| each.slot.is_sealed())
    }

    pub fn differences(&self, print: &Print) -> Vec<Difference> {
        print.differences(&self.answers)
    }

    fn is_renamed_since(&self, print: &Print) -> bool {
        self.report_names.is_some() && self.report_names != report_names(&print.form)
    }

    /// The latest few prints, each with how the draft differs from it.
    pub fn versions(&self) -> Vec<PrintedVersion> {
        let version = |print: &Print| PrintedVersion {
            check_code: print.check_code.clone(),
            at: print.at,
            is_current: self.check_codes.contains(&print.check_code),
            is_renamed: self.is_renamed_since(print),
            differences: self.differences(print),
        };
        let (current, others): (Vec<_>, Vec<_>) =
            self.prints.iter().map(version).partition(|each| each.is_current);
        current.into_iter().take(1).chain(others.into_iter().take(5)).collect()
    }

    /// What has changed since this code was printed, in words.
    pub fn changes_since(&self, check_code: &str) -> Option<String> {
        let print = self.prints.iter().find(|print| print.check_code == check_code)?;
        let mut changes: Vec<String> = self.differences(print).iter().map(scan_checks::name_change).collect();
        if self.is_renamed_since(print) {
            changes.insert(0, "单位名称或系统名称已变更，原打印件无法恢复".into());
        }
        (!changes.is_empty()).then(|| changes.join("；"))
    }

    /// Why a scan is not of this draft, if its QR codes say so.
    pub fn objection(&self, inspection: &Inspection) -> Option<String> {
        self.expected().mismatch(inspection).map(|mismatch| mismatch.explain(|code| self.changes_since(code)))
    }

    /// Why the draft cannot be submitted with the scans that it has.
    pub(super) async fn lack_of_scans(&self, db: &mut Db) -> Done<Option<String>> {
        let inspections = self.inspections(db).await?;
        if !inspections.is_empty() {
            let objection = inspections.iter().find_map(|inspection| self.objection(inspection));
            return Ok(objection.or_else(|| scan_checks::surely_missing(&inspections)));
        }
        let Some(last) = self.outdated.last() else {
            return Ok(Some("请上传盖章后的扫描件或照片".into()));
        };
        Ok(Some(match last.check_code.as_deref().and_then(|code| self.changes_since(code)) {
            Some(changes) => {
                format!("内容在盖章后有改动：{changes}。请上传重新打印盖章的文件，或恢复为打印时的内容")
            }
            None => "内容在盖章后有改动，请重新下载、盖章并上传".into(),
        }))
    }

    /// One for each scan that counts. It is empty for a scan that is not decoded yet.
    async fn inspections(&self, db: &mut Db) -> Done<Vec<Inspection>> {
        let mut all = Vec::new();
        for scan in self.scans() {
            all.push(previews::inspection(db, scan.file.id).await?.unwrap_or_default());
        }
        Ok(all)
    }

    /// Stores what lists show of it, and any print that an edit would otherwise leave no trace of.
    pub(super) async fn save(&self, tx: &mut Tx, system: &System) -> Done<()> {
        if let Some(print) = &self.unrecorded {
            prints::put(tx, system.application, print).await?;
        }
        let status = if self.lack_of_scans(tx).await?.is_none() {
            Some(PaperStatus::Scanned)
        } else {
            self.prints
                .iter()
                .any(|print| self.check_codes.contains(&print.check_code))
                .then_some(PaperStatus::Printed)
        };
        Ok(forms::set_paper_status(tx, system.application, self.annex, status).await?)
    }
}

fn report_names(form: &Form) -> Option<[String; 2]> {
    match form {
        Form::Report(report) => Some([report.agency_name.clone(), report.system_name.clone()]),
        Form::Application(_) => None,
    }
}

/// Says so if this change, once in force, would void a report that is printed and not yet submitted.
pub async fn report_at_risk(db: &mut Db, system: &System, change: &Form) -> Done<Option<String>> {
    let Form::Application(change) = change else { return Ok(None) };
    if !system.state.is_change || system.first_stage != Stage::GoingLive {
        return Ok(None);
    }
    let names = [change.agency_name.clone(), change.system_name.clone()];
    let latest = prints::of(db, system.id, Annex::Report).await?.into_iter().next();
    let is_voided = latest.is_some_and(|print| report_names(&print.form) != Some(names));
    Ok(is_voided
        .then(|| "本次变更修改了单位名称或系统名称。变更生效后，已打印的上线报告须重新打印盖章。".into()))
}

/// A content keeps the code that it was first printed with. Earlier releases gave it a new one for each
/// revision, and those stay good.
fn check_codes(record: &str, next_revision: i64, form: &Form, prints: &[Print]) -> Done<Vec<String>> {
    let printed = prints.iter().filter(|print| print.form == *form).map(|print| Ok(print.check_code.clone()));
    printed.chain((1..=next_revision).rev().map(|revision| derive(record, revision, form))).collect()
}

fn derive(record: &str, revision: i64, form: &Form) -> Done<String> {
    let content = serde_json::to_vec(&(record, revision, form)).context("a form cannot be written")?;
    let hash = hex::encode_upper(&Digest::of(content).bytes()[..6]);
    Ok(format!("{}-{}-{}", &hash[..4], &hash[4..8], &hash[8..]))
}
