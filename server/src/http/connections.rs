//! Accepts connections, within limits of number and of time, which axum's own loop does not set.

use std::{net::SocketAddr, pin::pin, time::Duration};

use axum::{Router, extract::ConnectInfo};
use hyper::{Request, body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::{
    io::{self, AsyncRead, AsyncReadExt, AsyncWrite},
    net::{TcpListener, TcpStream},
    sync::watch,
    time::{sleep, timeout},
};
use tokio_io_timeout::TimeoutStream;
use tower::ServiceExt;

use super::citizen_paths;
use crate::App;

const LONGEST_HEAD: usize = 64 * 1024;

struct Connection {
    app: App,
    router: Router,
    peer: SocketAddr,
    stopping: watch::Receiver<bool>,
}

/// Ends once `stop` has, and every request under way is answered.
pub async fn accept(app: App, router: Router, listener: TcpListener, stop: impl Future<Output = ()>) {
    let ((stopping, _), mut stop) = (watch::channel(false), pin!(stop));
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stop => break,
        };
        match accepted {
            Ok((stream, peer)) => match app.door.place_for_connection(&app.settings, peer.ip()) {
                Some(place) => {
                    let connection = Connection {
                        app: app.clone(),
                        router: router.clone(),
                        peer,
                        stopping: stopping.subscribe(),
                    };
                    tokio::spawn(async move {
                        connection.run(stream).await;
                        drop(place);
                    });
                }
                None => drop(app.metrics.refused_connections.inc()),
            },
            // Most likely out of file descriptors, which takes a moment to pass.
            Err(error) => {
                tracing::warn!("a connection was not accepted: {error}");
                sleep(Duration::from_millis(200)).await;
            }
        }
    }
    drop(listener);
    stopping.send_replace(true);
    stopping.closed().await;
}

impl Connection {
    async fn run(mut self, mut stream: TcpStream) {
        let patience = self.app.settings.serving.client_timeout;
        let _ = stream.set_nodelay(true);
        let mut timed = Box::pin(TimeoutStream::new(&mut stream));
        timed.as_mut().set_write_timeout_pinned(Some(patience));
        match self.app.door.tls.as_ref().map(|tls| tls.acceptor()) {
            None => self.answer(timed).await,
            Some(tls) => {
                if let Some(Ok(Ok(secured))) =
                    self.unless_stopping(timeout(patience, tls.accept(timed))).await
                {
                    self.answer(secured).await;
                }
            }
        }
        // Closing on unread bytes resets the connection, and the client would never see our refusal.
        let (mut rest, mut nowhere) = (stream.take(8 << 20), io::sink());
        self.unless_stopping(timeout(Duration::from_secs(2), io::copy(&mut rest, &mut nowhere))).await;
    }

    async fn answer(&mut self, stream: impl AsyncRead + AsyncWrite + Unpin) {
        let (router, peer) = (self.router.clone(), self.peer);
        let service = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(ConnectInfo(peer));
            citizen_paths::merge_slashes(&mut request);
            router.clone().oneshot(request)
        });
        let mut served = pin!(
            http1::Builder::new()
                .timer(TokioTimer::new())
                // It also ends a connection that is idle.
                .header_read_timeout(self.app.settings.serving.client_timeout)
                .max_buf_size(LONGEST_HEAD)
                .serve_connection(TokioIo::new(stream), service)
        );
        if self.unless_stopping(served.as_mut()).await.is_none() {
            served.as_mut().graceful_shutdown();
            let _ = served.await;
        }
    }

    async fn unless_stopping<T>(&mut self, work: impl Future<Output = T>) -> Option<T> {
        tokio::select! {
            done = work => Some(done),
            _ = self.stopping.wait_for(|&is_stopping| is_stopping) => None,
        }
    }
}
