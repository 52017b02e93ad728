mod api;
mod browser;
mod business_system;
mod citizen;
pub mod files;
mod office;
mod page;
mod peer;
mod phone;
mod pki;
mod postman;
mod process;
mod relying_party;
pub mod scans;
mod site;
pub mod smtp;
mod store;

pub use api::Api;
pub use browser::Browser;
pub use business_system::{BusinessSystem, PREFIXES, STATE, keys, parameter};
pub use citizen::{NEW_PASSWORD, NUMBERS};
pub use office::{APPLICATION, Case, Office, PASSWORD, STRAIGHT};
pub use page::{Form, Page};
pub use peer::{Behaviour, Peer};
pub use phone::Phones;
pub use pki::Party;
pub use postman::Postman;
pub use process::Process;
pub use relying_party::{RelyingParty, Tokens};
pub use site::{Demo, Site};
pub use store::{Store, shows};

/// For what another process does in its own time. The limit is only there to end a test that fails.
pub async fn eventually(mut is_so: impl AsyncFnMut() -> bool) {
    for _ in 0..1200 {
        if is_so().await {
            return;
        }
        tokio::time::sleep(std::time::Duration::from_millis(50)).await;
    }
    panic!("it never came to be");
}
