//! The staff's pages.

pub mod account;
pub mod admin;
pub mod articles;
pub mod audit;
pub mod counter;
pub mod desk;
pub mod enrol;
pub mod forms;
pub mod guide;
pub mod inbox;
pub mod join;
pub mod login;
pub mod matters;
pub mod recovery;
pub mod register;
pub mod review;
pub mod second_factor;
pub mod statistics;
pub mod system;
pub mod systems;
pub mod team;
pub mod thread;
pub mod tokens;
pub mod workbench;
