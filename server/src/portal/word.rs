//! Annex A as a Word file: the blank one, and a filled one as a new draft.

use app::{
    components::Filled,
    domain::{
        answers::Problems,
        attachment::{Annex, FileKind},
        ledger::paper::FILE,
    },
    pages::portal::systems as page,
    paths,
};
use uuid::Uuid;

use crate::{
    cases::drafts,
    documents,
    http::{Visit, call::Call, download, reply::Reply, route::Outcome},
    intake,
};

pub async fn blank(_: Call) -> Outcome {
    Ok(download::attachment(
        "接入申请表（空白）.docx",
        FileKind::Docx.media_type(),
        documents::blank_application()?,
    ))
}

pub async fn show(_: Visit) -> Outcome {
    Ok(Reply::page(|| page::from_word(Uuid::new_v4(), Filled::default())))
}

pub async fn read(mut visit: Visit) -> Outcome {
    let mut posted = visit.take_posted();
    let id = visit.new_id(&posted)?;
    let read = match posted.take_passing() {
        Ok(bytes) => {
            let read = visit.app.inspector.try_run(move || intake::application(&bytes)).await;
            read.unwrap_or_else(|| Err("文件已经损坏，无法读取".into()))
        }
        Err(message) => Err(message.into()),
    };
    Ok(match read {
        Ok(answers) => {
            drafts::start_from_paper(&visit.app, &visit.who, id, &answers).await?;
            Reply::to(format!("{}?saved=read", paths::edit(id, Annex::Application)))
        }
        Err(message) => Reply::form(Filled::new(posted.answers, Problems::one(FILE, message)), |filled| {
            page::from_word(super::form_id(&filled), filled)
        }),
    })
}
