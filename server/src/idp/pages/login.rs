//! Logging in and out, registration and recovery.

use app::{
    domain::{
        citizen::{Kind, Method, forms::USERNAME},
        workbench::{Protocol, log::Endpoint},
    },
    pages::idp::{
        login::{self as page, Doors},
        message, paths, register,
    },
};

use super::{
    coded::{self, offers},
    guard::Guest,
};
use crate::{
    cases::{
        Done,
        citizens::{
            codes::Purpose,
            entry::{self, Arrival},
        },
    },
    http::{cookies::Jar, reply::Reply, route::Outcome},
    idp::{authorize, end_session, logout, request::Prompt},
    store::authorities,
    traffic::Listening,
};

pub async fn doors(guest: &Guest) -> Done<Doors> {
    let (app, environment) = (&guest.visitor.app, guest.visitor.environment);
    Ok(Doors {
        sms: offers(guest, Method::Sms),
        mail: offers(guest, Method::Mail),
        certificate: authorities::any(&mut app.store.read().await?, environment).await?,
        demo: app.is_demo(),
    })
}

fn system(guest: &Guest) -> Option<uuid::Uuid> {
    guest.errand.request.as_ref().map(|request| request.client.system)
}

pub async fn by_password(guest: Guest) -> Outcome {
    let mut again =
        match guest.attempt(entry::by_password(&guest.visitor, &guest.typed, system(&guest))).await? {
            Ok(arrival) => return arrive(&guest, arrival).await,
            Err(again) => again,
        };
    let hint = guest.errand.request.as_ref().and_then(|request| request.asked.login_hint.as_deref());
    if let Some(hint) = hint.filter(|_| !guest.is_post()) {
        again.form.answers.set(USERNAME.name, hint);
    }
    let doors = doors(&guest).await?;
    Ok(guest.show(again, move |way, form| page::by_password(way, doors, form)))
}

pub async fn by_demo(guest: Guest) -> Outcome {
    let again = match guest.attempt(entry::by_demo(&guest.visitor, &guest.typed)).await? {
        Ok(arrival) => return arrive(&guest, arrival).await,
        Err(again) => again,
    };
    let doors = doors(&guest).await?;
    Ok(guest.show(again, move |way, form| page::by_password(way, doors, form)))
}

pub async fn by_sms(guest: Guest) -> Outcome {
    let (doors, typed) = (doors(&guest).await?, &guest.typed);
    let draw = move |way: &_, coded| page::by_sms(way, doors, coded);
    let ran = coded::run(&guest, (Purpose::Login, Some(Method::Sms)), draw, |code| async move {
        entry::by_code(&code, typed).await
    });
    arrive_or_show(&guest, ran.await?).await
}

pub async fn register_by_sms(guest: Guest) -> Outcome {
    match offers(&guest, Method::Sms) {
        true => register(&guest, Kind::Person, Method::Sms).await,
        false => Ok(guest.go(paths::REGISTER_BY_MAIL)),
    }
}

pub async fn register_by_mail(guest: Guest) -> Outcome {
    register(&guest, Kind::Person, Method::Mail).await
}

pub async fn register_company(guest: Guest) -> Outcome {
    register(&guest, Kind::LegalPerson, if offers(&guest, Method::Sms) { Method::Sms } else { Method::Mail })
        .await
}

async fn register(guest: &Guest, kind: Kind, method: Method) -> Outcome {
    let doors = doors(guest).await?;
    let draw = move |way: &_, coded| register::page(way, doors, kind, coded);
    let finish = |code| async move { entry::register(&code, kind, &guest.typed).await };
    arrive_or_show(guest, coded::run(guest, (Purpose::Register, Some(method)), draw, finish).await?).await
}

pub async fn recover(guest: Guest) -> Outcome {
    let typed = &guest.typed;
    let finish = |code| async move { entry::recover(&code, typed).await };
    arrive_or_show(&guest, coded::run(&guest, (Purpose::Recover, None), register::recover, finish).await?)
        .await
}

async fn arrive_or_show(guest: &Guest, ran: Result<Arrival, Reply>) -> Outcome {
    match ran {
        Ok(arrival) => arrive(guest, arrival).await,
        Err(page) => Ok(page),
    }
}

pub async fn arrive(guest: &Guest, arrival: Arrival) -> Outcome {
    let (call, environment) = (&guest.call, guest.visitor.environment);
    let (present, device) = (authorize::session(call, environment).await?, device(call.header("user-agent")));
    let token = entry::start_session(&guest.visitor, arrival, present, device, system(guest)).await?;
    let reply = Reply::to(guest.errand.after(Prompt::Login));
    Ok(match token {
        Some(token) => reply.cookie(&Jar::Citizen(environment).set(&call.app, token.reveal())),
        None => reply,
    })
}

/// Enough for the holder to tell their sessions apart, and no fingerprint.
fn device(agent: Option<&str>) -> String {
    let known = [
        ("MicroMessenger", "微信"),
        ("HarmonyOS", "鸿蒙设备"),
        ("iPhone", "iPhone"),
        ("iPad", "iPad"),
        ("Android", "安卓设备"),
        ("Windows", "Windows 电脑"),
        ("Macintosh", "Mac 电脑"),
        ("Linux", "Linux 电脑"),
    ];
    known
        .into_iter()
        .find(|(mark, _)| agent.is_some_and(|agent| agent.contains(mark)))
        .map_or("其他设备", |(_, name)| name)
        .into()
}

pub async fn log_out(guest: Guest) -> Outcome {
    let way = &guest.errand.way;
    // A system's logout request goes on from where it was, now with no session to ask about.
    let next = way.next.clone().filter(|_| way.asker.is_none());
    let leaving = async {
        let (call, environment) = (&guest.call, way.environment);
        let listening = Listening::to(call, environment, Endpoint::Logout, Protocol::OpenId);
        end_session::note_sender(call, environment, next.as_deref().unwrap_or_default()).await;
        let reply = logout::leave(call, environment, next).await?;
        listening.end(None);
        Ok(reply)
    };
    match guest.attempt(leaving).await? {
        Ok(reply) => Ok(reply),
        Err(again) => Ok(guest.show(again, |way, form| message::confirm_logout(way, form.conflict))),
    }
}
