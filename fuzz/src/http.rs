//! Stands in for the server's `http`: a request with a query, a body and no headers.

pub mod route {
    pub const POST: &str = "POST";
}

pub mod posted {
    pub async fn bytes(call: &mut super::call::Call, limit: usize) -> Result<Vec<u8>, ()> {
        (call.body.len() <= limit).then(|| std::mem::take(&mut call.body)).ok_or(())
    }
}

pub mod call {
    pub struct Call {
        pub method: &'static str,
        pub uri: Uri,
        pub body: Vec<u8>,
        pub trace: Trace,
    }

    impl Call {
        pub fn post(query: &str, body: &[u8]) -> Self {
            let trace = Trace { body: Box::default() };
            Self { method: super::route::POST, uri: Uri(query.into()), body: body.into(), trace }
        }

        pub fn header(&self, _name: &str) -> Option<&str> {
            None
        }

        pub fn authorization(&self, _scheme: &str) -> Option<&str> {
            None
        }
    }

    pub struct Uri(String);

    impl Uri {
        pub fn query(&self) -> Option<&str> {
            Some(&self.0)
        }
    }

    pub struct Trace {
        pub body: Box<[u8]>,
    }

    impl Trace {
        pub fn note(&mut self, write: impl FnOnce(&mut Self)) {
            write(self);
        }
    }
}
