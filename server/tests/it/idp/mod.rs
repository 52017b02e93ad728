mod authorize;
mod habits;
mod logout;
mod registration;
mod token;
mod tokeninfo;

use crate::support::{Browser, BusinessSystem, Demo, Site};

/// The demo, its first production client, and a browser in which a level-4 citizen is logged in.
async fn logged_in() -> (Site, Demo, BusinessSystem, Browser) {
    let (site, demo) = Site::demo().await;
    let (system, browser) = (demo.system("production", 0), site.browser());
    system.log_in(&browser, &demo.citizen("production", 4)).await;
    (site, demo, system, browser)
}
