//! A data folder and a database that last for one test.

use std::{env, fs, path::Path};

use sqlx::{AssertSqlSafe, Connection, PgConnection, SqliteConnection};
use tempfile::TempDir;
use url::Url;
use uuid::Uuid;
use yuejizuo::settings::Given;

pub struct Store {
    folder: TempDir,
    /// The server's URL and the name of our database on it.
    postgres: Option<(String, String)>,
}

impl Store {
    pub async fn new() -> Self {
        let server = env::var("YUEJIZUO_TEST_DATABASE_URL").ok();
        let postgres = server.map(|server| (server, format!("yuejizuo_{}", Uuid::new_v4().simple())));
        if let Some((server, name)) = &postgres {
            on_postgres(server, format!("CREATE DATABASE {name}")).await;
        }
        Self { folder: TempDir::new().unwrap(), postgres }
    }

    /// Whatever the other tests run on.
    pub fn of_sqlite() -> Self {
        Self { folder: TempDir::new().unwrap(), postgres: None }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn database_url(&self) -> Option<String> {
        let (server, name) = self.postgres.as_ref()?;
        let mut url = Url::parse(server).unwrap();
        url.set_path(name);
        Some(url.into())
    }

    pub fn given(&self) -> Given {
        Given { data: Some(self.folder().into()), database_url: self.database_url(), ..Given::default() }
    }

    /// Changes the store behind the product's back.
    pub async fn execute(&self, sql: &str) {
        match self.database_url() {
            Some(url) => on_postgres(&url, sql.into()).await,
            None => drop(sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut self.sqlite().await).await.unwrap()),
        }
    }

    /// Counts rows, given what follows `FROM`.
    pub async fn count(&self, from: &str) -> i64 {
        let sql = AssertSqlSafe(format!("SELECT COUNT(*) FROM {from}"));
        match self.database_url() {
            Some(url) => {
                sqlx::query_scalar(sql).fetch_one(&mut PgConnection::connect(&url).await.unwrap()).await
            }
            None => sqlx::query_scalar(sql).fetch_one(&mut self.sqlite().await).await,
        }
        .unwrap()
    }

    /// The first column of each row, which must be text.
    pub async fn texts(&self, sql: &str) -> Vec<String> {
        let query = AssertSqlSafe(sql);
        match self.database_url() {
            Some(url) => {
                sqlx::query_scalar(query).fetch_all(&mut PgConnection::connect(&url).await.unwrap()).await
            }
            None => sqlx::query_scalar(query).fetch_all(&mut self.sqlite().await).await,
        }
        .unwrap()
    }

    /// All that a thief would get: SQLite's files, or the output of `pg_dump`.
    pub async fn dump(&self) -> String {
        let Some(url) = self.database_url() else {
            let files =
                ["yuejizuo.sqlite", "yuejizuo.sqlite-wal"].map(|name| fs::read(self.folder().join(name)));
            return String::from_utf8_lossy(&files.into_iter().flatten().collect::<Vec<_>>().concat()).into();
        };
        let dumped =
            tokio::process::Command::new("pg_dump").arg(url).output().await.expect("pg_dump is needed");
        assert!(dumped.status.success(), "{}", String::from_utf8_lossy(&dumped.stderr));
        String::from_utf8(dumped.stdout).unwrap()
    }

    /// Whether `text` can be read from the database without the master key.
    pub async fn reveals(&self, text: &str) -> bool {
        shows(&self.dump().await, text)
    }

    /// Runs a command of the binary on this store. Gives its exit code, and all that it printed.
    pub async fn run(&self, words: &[&str]) -> (i32, String) {
        let output = self.command(words).output().await.unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    pub async fn succeeds(&self, words: &[&str]) -> String {
        let (code, printed) = self.run(words).await;
        assert_eq!(code, 0, "{printed}");
        printed
    }

    pub async fn fails(&self, words: &[&str], expected: &str) -> String {
        let (code, printed) = self.run(words).await;
        assert!(code == 1 && printed.contains(expected), "{code}, and no {expected} in {printed}");
        printed
    }

    pub fn command(&self, words: &[&str]) -> tokio::process::Command {
        let mut command = tokio::process::Command::new(env!("CARGO_BIN_EXE_yuejizuo"));
        command.args(words).arg("--data").arg(self.folder());
        if let Some(url) = self.database_url() {
            command.args(["--database-url", &url]);
        }
        // Away from the sources, which shows that it needs none of their files.
        command.current_dir(self.folder()).kill_on_drop(true);
        command
    }

    pub fn file(&self, name: &str) -> String {
        self.folder().join(name).to_str().unwrap().into()
    }

    pub async fn sqlite(&self) -> SqliteConnection {
        let options =
            sqlx::sqlite::SqliteConnectOptions::new().filename(self.folder().join("yuejizuo.sqlite"));
        SqliteConnection::connect_with(&options).await.unwrap()
    }
}

/// PostgreSQL dumps bytes as hex.
pub fn shows(dump: &str, text: &str) -> bool {
    dump.contains(text) || dump.contains(&hex::encode(text))
}

impl Drop for Store {
    fn drop(&mut self) {
        let Some((server, name)) = self.postgres.take() else { return };
        // A runtime cannot block inside another, and `drop` cannot wait any other way.
        let dropping = std::thread::spawn(move || {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
            runtime.block_on(on_postgres(&server, format!("DROP DATABASE {name} WITH (FORCE)")));
        });
        let _ = dropping.join();
    }
}

async fn on_postgres(url: &str, sql: String) {
    let mut connection = PgConnection::connect(url).await.unwrap();
    sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut connection).await.unwrap();
}
