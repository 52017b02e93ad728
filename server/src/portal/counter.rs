//! The operator's side of 窗口核验.

use app::{
    components::Filled,
    domain::{answers::Answers, questions::counter::REFERENCE},
    pages::portal::counter::{self as page, Case, REVEAL},
    paths,
};

use super::mistakes;
use crate::{
    cases::citizens::counter,
    http::{Visit, Witness, reply::Reply, route::Outcome},
};

pub async fn show(visit: Visit) -> Outcome {
    let is_done = visit.query.has("done");
    Ok(Reply::page(move || page::search(is_done, Filled::default())))
}

/// All by POST, so that no reference is left in a history or a log.
pub async fn post(mut visit: Visit) -> Outcome {
    let typed = visit.take_posted().answers;
    let (app, who) = (&visit.app, &visit.who);
    let found = counter::find(app, &mut app.store.read().await?, who, &typed).await;
    let waiting = match mistakes(found, &typed)? {
        Ok(waiting) => waiting,
        Err(filled) => return Ok(Reply::form(filled, |filled| page::search(false, filled))),
    };
    let whose = format!("窗口核验，公众账号 {}", waiting.account.id.simple());
    Witness::of(&visit, who).saw(&whose).await;
    let (filled, is_revealed) = if typed.has(REVEAL) {
        let revealed = mistakes(counter::reveal(app, who, &waiting, &typed).await, &typed)?;
        let is_revealed = revealed.is_ok();
        (revealed.err().unwrap_or_else(|| Filled { answers: typed, ..Filled::default() }), is_revealed)
    } else if typed.has("version") {
        match mistakes(counter::confirm(app, who, &typed).await, &typed)? {
            Ok(()) => return Ok(Reply::to(format!("{}?done=1", paths::COUNTER))),
            Err(filled) => (filled, false),
        }
    } else {
        (
            Filled {
                answers: Answers::from_iter([(REFERENCE.name, &waiting.reference)]),
                ..Filled::default()
            },
            false,
        )
    };
    let case = Case {
        environment: waiting.environment,
        account: waiting.account,
        bearer: waiting.bearer,
        is_revealed,
    };
    Ok(Reply::form(filled, |filled| page::case(case, filled)))
}
