//! PDFs, attachments and archives.

use app::{domain::attachment::FileKind, paths};

use crate::{
    cases::{Failure, downloads},
    http::{Visit, download, reply::Reply, route::Outcome},
};

pub async fn pdf(visit: Visit) -> Outcome {
    let (id, annex) = (visit.id("system")?, visit.keyed("annex")?);
    let (application, number) =
        (visit.query.get("application").parse().ok(), visit.query.get("revision").parse().ok());
    match downloads::pdf(&visit.app, &visit.who, id, annex, application, number).await {
        Ok((name, pdf)) => Ok(download::attachment(&name, FileKind::Pdf.media_type(), pdf)),
        Err(Failure::Invalid(_)) => Ok(Reply::to(format!("{}?check=1", paths::edit(id, annex)))),
        Err(failure) => Err(failure),
    }
}

pub async fn file(visit: Visit) -> Outcome {
    let file = downloads::file(&visit.app, &visit.who, visit.id("system")?, visit.id("file")?).await?;
    Ok(download::stored(visit.app.store.clone(), &file))
}

pub async fn archive(visit: Visit) -> Outcome {
    let (name, zip) = downloads::archive(&visit.app, &visit.who, visit.id("system")?).await?;
    Ok(download::zip(&name, zip).await?)
}
