//! What every request and job is handed. There are no globals.

use std::{fs::DirBuilder, path::Path, sync::Arc};

use anyhow::{Context, Result, bail};
use app::domain::{environment::Environment, time::Time};
use uuid::Uuid;

use crate::{
    Clock,
    documents::Printer,
    gateways,
    hasher::Hasher,
    http::{Assets, Door},
    mail::Mailer,
    metrics::Metrics,
    settings::Settings,
    signing::Keyring,
    store::{Store, facts},
    traffic::{self, Recorder},
    uploads::Decoder,
    workers::Workers,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Demo,
    Serve,
}

#[derive(Clone)]
pub struct App {
    pub settings: Arc<Settings>,
    pub clock: Clock,
    pub(crate) store: Store,
    pub(crate) hasher: Hasher,
    pub(crate) printer: Printer,
    /// Reads uploads one at a time. Listing a ZIP of very many entries takes some 20 MB, and the allocator would
    /// keep that much for each thread that had done it.
    pub(crate) inspector: Workers,
    pub(crate) decoder: Decoder,
    pub(crate) mailer: Option<Mailer>,
    pub(crate) gateways: Option<Arc<gateways::Client>>,
    pub(crate) keyring: Keyring,
    pub(crate) recorder: Recorder,
    pub(crate) assets: Arc<Assets>,
    pub(crate) door: Arc<Door>,
    pub(crate) metrics: Arc<Metrics>,
}

impl App {
    pub async fn open(settings: Settings, clock: Clock) -> Result<Self> {
        let mailer = settings.smtp.as_ref().map(Mailer::new).transpose()?;
        let gateways = settings.gateways.as_ref().map(gateways::Client::new).transpose()?.map(Arc::new);
        let printer = Printer::new(&settings.pdf_fonts, settings.mode == Mode::Demo)?;
        let door = Arc::new(Door::new(&settings.serving)?);
        let assets = Arc::new(Assets::new(settings.logo.as_deref())?);
        make_data_folder(&settings.data)?;
        let store = Store::open(&settings.database, &settings.key_file, settings.suite).await?;
        claim(&store, settings.mode).await?;
        let decoder = Decoder::new(settings.is_own_program);
        let settings = Arc::new(settings);
        Ok(Self {
            settings,
            clock,
            store,
            hasher: Hasher::new()?,
            inspector: Workers::start("inspector", 1, 0)?,
            decoder,
            printer,
            mailer,
            gateways,
            keyring: Keyring::new()?,
            recorder: Recorder::default(),
            door,
            metrics: Arc::new(Metrics::new()),
            assets,
        })
    }

    pub async fn close(&self) {
        traffic::flush(self).await;
        self.store.close().await;
    }

    pub(crate) fn now(&self) -> Time {
        self.clock.now()
    }

    pub(crate) fn derive_id(&self, seed: &str) -> Uuid {
        self.store.derive_id(seed)
    }

    pub(crate) fn is_demo(&self) -> bool {
        self.settings.mode == Mode::Demo
    }

    pub(crate) fn url(&self, path: &str) -> String {
        format!("{}{path}", self.settings.base_url)
    }

    pub(crate) fn issuer(&self, environment: Environment) -> String {
        self.url(environment.path())
    }
}

pub(crate) fn make_data_folder(data: &Path) -> Result<()> {
    let mut folder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder.recursive(true).create(data).with_context(|| format!("无法创建数据目录 {}", data.display()))
}

/// The demo lets anyone in with one click, so it must never open real data, nor the reverse.
async fn claim(store: &Store, mode: Mode) -> Result<()> {
    let ours = match mode {
        Mode::Demo => "demo",
        Mode::Serve => "serve",
    };
    let mut tx = store.write().await?;
    let made_by = facts::settle(&mut tx, "made_by", ours).await?;
    if made_by != ours {
        bail!(
            "这个库是 yuejizuo {made_by} 创建的，不能用 {ours} 打开。请用 --data 或 --database-url 另选一个"
        );
    }
    tx.commit().await
}
