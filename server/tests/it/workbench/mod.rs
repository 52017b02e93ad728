//! The integration workbench, on the demo's first listed system.

mod diagnoses;
mod evidence;
mod log;
mod people;
mod samples;
mod transport;
mod trial;

use crate::support::{Browser, BusinessSystem, Demo, Page, Site};

struct Bench {
    site: Site,
    demo: Demo,
    accessor: Browser,
    path: String,
    system: BusinessSystem,
    /// Logged in to `system`.
    citizen: Browser,
}

impl Bench {
    async fn open(environment: &str) -> Self {
        let (site, demo) = Site::demo().await;
        // These tests count calls, so they begin without the demo's own.
        for table in ["calls", "sightings"] {
            site.store.execute(&format!("DELETE FROM {table}")).await;
        }
        let (accessor, citizen, system) =
            (demo.staff("accessor").await, site.browser(), demo.system(environment, 0));
        let path = accessor.get("/portal/systems?q=不动产").await.link("不动产登记");
        system.log_in(&citizen, &demo.citizen(environment, 4)).await;
        Self { site, demo, accessor, path, system, citizen }
    }

    fn at(&self, tool: &str) -> String {
        format!("{}/workbench/{tool}", self.path)
    }

    async fn code(&self) -> String {
        self.system.code(&self.citizen).await
    }

    /// The log, opened at the call that got this reply.
    async fn row(&self, reply: &Page) -> Page {
        self.accessor.open(&format!("/portal/calls?q={}", reply.header("x-request-id"))).await
    }

    async fn cause(&self, reply: &Page) -> String {
        self.row(reply).await.one(".sought .cause")
    }

    async fn verdict(&self, list: &str, topic: &str) -> String {
        self.accessor.get(&self.at("evidence")).await.one(&format!("#{list} [data-topic={topic}]"))
    }
}
