//! The real binary as a child process.

use std::{
    fs::{self, File},
    process::{ExitStatus, Output, Stdio},
};

use tokio::{
    io::{AsyncBufReadExt, BufReader, Lines},
    process::{Child, ChildStdout, Command},
};

use super::{Browser, Store};

pub struct Process {
    child: Child,
    output: Lines<BufReader<ChildStdout>>,
    printed: String,
    log: std::path::PathBuf,
    pub address: String,
}

impl Process {
    pub fn command(subcommand: &str, store: &Store) -> Command {
        store.command(&[subcommand, "--listen", "127.0.0.1:0"])
    }

    /// For a start that must fail: gives the message.
    pub async fn refusal(command: &mut Command) -> String {
        let patience = std::time::Duration::from_secs(120);
        let Output { status, stderr, .. } =
            tokio::time::timeout(patience, command.output()).await.unwrap().unwrap();
        assert_eq!(status.code(), Some(1));
        String::from_utf8(stderr).unwrap()
    }

    pub async fn start(subcommand: &str, store: &Store) -> Self {
        Self::with(subcommand, store, &[]).await
    }

    pub async fn with(subcommand: &str, store: &Store, flags: &[&str]) -> Self {
        let log = store.folder().join(format!("log-{}", uuid::Uuid::new_v4()));
        let mut command = Self::command(subcommand, store);
        command.args(flags);
        let mut child = command.stdout(Stdio::piped()).stderr(File::create(&log).unwrap()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut process = Self { child, output, printed: String::new(), log, address: String::new() };
        process.address =
            process.link("已就绪").await.trim_end_matches("portal").trim_end_matches('/').into();
        Browser::new(&process.address).get("/readyz").await.is(200);
        process
    }

    /// The address on the next printed line that has these words.
    pub async fn link(&mut self, words: &str) -> String {
        while let Some(line) = self.output.next_line().await.unwrap() {
            self.printed.push_str(&line);
            if line.contains(words) {
                return line[line.find("http://").unwrap()..].into();
            }
        }
        panic!("it ended: {}", fs::read_to_string(&self.log).unwrap());
    }

    pub fn logged(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    pub async fn signal(&self, signal: &str) {
        let kill = format!("kill -{signal} {}", self.child.id().unwrap());
        assert!(Command::new("sh").args(["-c", &kill]).status().await.unwrap().success());
    }

    /// Gives how it ended and all that it printed or logged.
    pub async fn end(mut self, signal: &str) -> (ExitStatus, String) {
        self.signal(signal).await;
        let status = self.child.wait().await.unwrap();
        while let Some(line) = self.output.next_line().await.unwrap() {
            self.printed.push_str(&line);
        }
        (status, self.printed + &fs::read_to_string(&self.log).unwrap())
    }
}
