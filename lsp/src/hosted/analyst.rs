//! One grammar's session. Its work is no search: it always ends soon, and the next edit profits by it.

use crate::features::diagnostics::{self, Report};
use crate::snapshot::Snapshot;
use crate::sources::{Analyser, Overlay};
use std::convert::Infallible;
use std::path::PathBuf;

pub struct Analyst {
    analyser: Analyser,
    main: PathBuf,
    limit: usize,
}

impl Analyst {
    pub fn start(main: PathBuf, limit: usize) -> Analyst {
        Analyst { analyser: Analyser::default(), main, limit }
    }

    pub async fn analyse(
        &mut self,
        overlay: Overlay,
    ) -> Result<Option<(Snapshot, Report)>, Infallible> {
        Ok(self.analyser.analyse(&self.main, &overlay).map(|snapshot| {
            let report = diagnostics::report(&snapshot, &[], self.limit);
            (snapshot, report)
        }))
    }
}
