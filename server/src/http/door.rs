//! What this node lets in at once, and whether it is about to stop.

use std::{
    collections::HashMap,
    net::IpAddr,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use anyhow::Result;

use super::tls::Tls;
use crate::{
    cases::Failure,
    login::subscriber,
    settings::{Serving, Settings},
};

pub struct Door {
    pub tls: Option<Tls>,

    is_draining: AtomicBool,
    connections: Places,
    /// Apart, so that strangers cannot keep staff from uploading.
    strangers_bodies: Places,
    staff_bodies: Places,
}

#[derive(Clone, Default)]
struct Places(Arc<Mutex<Taken>>);

#[derive(Default)]
struct Taken {
    all: usize,
    by_address: HashMap<IpAddr, usize>,
}

/// Given back when it is dropped.
pub struct Place(Places, IpAddr);

impl Door {
    pub fn new(serving: &Serving) -> Result<Self> {
        Ok(Self {
            tls: serving.tls.clone().map(Tls::new).transpose()?,

            is_draining: false.into(),
            connections: Places::default(),
            strangers_bodies: Places::default(),
            staff_bodies: Places::default(),
        })
    }

    pub fn drain(&self) {
        self.is_draining.store(true, Ordering::Relaxed);
    }

    pub fn is_draining(&self) -> bool {
        self.is_draining.load(Ordering::Relaxed)
    }

    pub fn connections(&self) -> usize {
        self.connections.0.lock().unwrap_or_else(PoisonError::into_inner).all
    }

    /// One peer gets an eighth, unless it speaks for many.
    pub fn place_for_connection(&self, settings: &Settings, peer: IpAddr) -> Option<Place> {
        let (all, peer) = (settings.serving.max_connections, peer.to_canonical());
        self.connections.take(
            peer,
            all,
            if peer.is_loopback() || settings.trusts(peer) { all } else { all / 8 },
        )
    }

    pub fn place_for_body(&self, address: IpAddr, is_known: bool) -> Result<Place, Failure> {
        let place = match is_known {
            true => self.staff_bodies.take(address, 48, 16),
            false => self.strangers_bodies.take(address, 16, 4),
        };
        place.ok_or(Failure::Unavailable("正在上传的人很多，这次没有收下。请过几秒钟返回上一页，重新提交。"))
    }
}

impl Places {
    fn take(&self, address: IpAddr, most: usize, most_for_one: usize) -> Option<Place> {
        let (address, mut taken) =
            (subscriber(address), self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if taken.all >= most || taken.by_address.get(&address).is_some_and(|&count| count >= most_for_one) {
            return None;
        }
        taken.all += 1;
        *taken.by_address.entry(address).or_default() += 1;
        Some(Place(self.clone(), address))
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        let mut taken = self.0.0.lock().unwrap_or_else(PoisonError::into_inner);
        taken.all -= 1;
        if let Some(count @ 2..) = taken.by_address.remove(&self.1) {
            taken.by_address.insert(self.1, count - 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_address_cannot_take_every_place() {
        let places = Places::default();
        let take = |address: &str| places.take(address.parse().unwrap(), 3, 2);
        let (first, second) = (take("2001:db8::1").unwrap(), take("2001:db8::2").unwrap());
        assert!(take("2001:db8::3").is_none());
        let third = take("192.0.2.1").unwrap();
        assert!(take("192.0.2.2").is_none());
        drop(first);
        assert!(take("2001:db8::3").is_some());
        drop((second, third));
        assert!(places.0.lock().unwrap().by_address.is_empty());
    }
}
