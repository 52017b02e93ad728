//! Requests to addresses that people typed. They reach the public internet and the listed networks only.

use std::{
    net::{IpAddr, SocketAddr},
    time::Duration,
};

use app::domain::{Checked, web_address};
use ipnet::IpNet;
use reqwest::{Client, ClientBuilder, Method, RequestBuilder, Response};
use url::Host;

use crate::settings::Settings;

/// What IANA marks as not globally reachable, but for the documentation ranges, and what embeds an IPv4 address.
const NOT_PUBLIC: [&str; 16] = [
    "0.0.0.0/8",
    "10.0.0.0/8",
    "100.64.0.0/10",
    "127.0.0.0/8",
    "169.254.0.0/16",
    "172.16.0.0/12",
    "192.0.0.0/24",
    "192.168.0.0/16",
    "198.18.0.0/15",
    "224.0.0.0/3",
    "::/3",
    "2001::/23",
    "2002::/16",
    "4000::/2",
    "8000::/2",
    "c000::/2",
];

/// It follows no redirect and uses no proxy.
pub fn client(uses_tls: bool, patience: Duration) -> ClientBuilder {
    let client = Client::builder().redirect(reqwest::redirect::Policy::none()).no_proxy().timeout(patience);
    // Plain HTTP needs no roots, and a bare server may have none to load.
    if uses_tls { client } else { client.tls_certs_only([]) }
}

/// The connection goes to the very addresses that were checked, so a second look-up cannot differ.
pub async fn request(
    settings: &Settings,
    method: Method,
    address: &str,
    patience: Duration,
) -> Checked<RequestBuilder> {
    let url = web_address::parse(address)?;
    let (host, port) = (url.host_str().unwrap_or_default(), url.port_or_known_default().unwrap_or_default());
    let found: Vec<SocketAddr> = match url.host() {
        Some(Host::Ipv4(ip)) => vec![(ip, port).into()],
        Some(Host::Ipv6(ip)) => vec![(ip, port).into()],
        _ => match tokio::time::timeout(patience, tokio::net::lookup_host((host, port))).await {
            Ok(Ok(found)) => found.collect(),
            _ => return Err("无法解析域名".into()),
        },
    };
    if !found.iter().all(|each| may_reach(&settings.outbound_networks, each.ip())) {
        return Err("这是内网地址，请部署人员把所在网段加入 outbound_networks 设置".into());
    }
    let client = client(url.scheme() == "https", patience).resolve_to_addrs(host, &found).build();
    Ok(client.map_err(|_| "无法读取本机的根证书")?.request(method, url))
}

/// Sends the request, and wants a status of success.
pub async fn send(request: RequestBuilder) -> Checked<Response> {
    match request.send().await {
        Ok(reply) if reply.status().is_success() => Ok(reply),
        Ok(reply) => Err(format!("对方答复 {}", reply.status().as_u16())),
        Err(error) if error.is_timeout() => Err("对方没有及时答复".into()),
        Err(_) => Err("无法建立连接，请检查地址、端口和证书".into()),
    }
}

pub async fn body(mut reply: Response, limit: usize) -> Checked<Vec<u8>> {
    let mut body = Vec::new();
    while let Some(chunk) = reply.chunk().await.map_err(|_| "对方的答复中断或超时")? {
        body.extend_from_slice(&chunk);
        if body.len() > limit {
            return Err(format!("对方的答复超过 {} KB", limit / 1024));
        }
    }
    Ok(body)
}

fn may_reach(listed: &[IpNet], address: IpAddr) -> bool {
    let address = address.to_canonical();
    listed.iter().any(|network| network.contains(&address))
        || NOT_PUBLIC
            .iter()
            .all(|network| network.parse::<IpNet>().is_ok_and(|network| !network.contains(&address)))
}

#[cfg(test)]
mod tests {
    use super::may_reach;

    #[test]
    fn a_private_address_must_be_listed() {
        let listed = ["10.1.0.0/16".parse().unwrap()];
        for address in ["203.0.113.7", "2001:db8::7", "10.1.2.3", "::ffff:10.1.2.3"] {
            assert!(may_reach(&listed, address.parse().unwrap()), "{address}");
        }
        for address in
            ["10.2.0.1", "127.0.0.1", "169.254.0.1", "::1", "::ffff:127.0.0.1", "fd00::1", "64:ff9b::a00:1"]
        {
            assert!(!may_reach(&listed, address.parse().unwrap()), "{address}");
        }
    }
}
