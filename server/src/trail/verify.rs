//! Checks the trail against its chain, and the chain against checkpoints.

use std::collections::BTreeMap;

use anyhow::Result;
use app::domain::audit::Verdict;

use crate::store::{
    Db, Store,
    audit_chain::{self, Block, End, Stored},
};

/// `advance` hears how many more events were checked.
pub async fn verify(store: &Store, checkpoints: Vec<End>, mut advance: impl FnMut(usize)) -> Result<Verdict> {
    let (mut db, given) = (store.snapshot().await?, checkpoints.len());
    let found = audit_chain::start(&mut db).await?;
    let start = found.clone().unwrap_or_default();
    let mut walk = Walk::after(start.clone(), checkpoints);
    if found.is_none() {
        walk.verdict.fault("清理旧记录时留下的起点被改动".into());
    }
    walk.meet_checkpoints();
    let outdated = walk.checkpoints.iter().filter(|each| each.block < start.block).count();
    loop {
        let (blocks, before) = (audit_chain::blocks_after(&mut db, walk.end.block, 40).await?, walk.events);
        if blocks.is_empty() {
            break;
        }
        walk.through(&mut db, &blocks).await?;
        advance(walk.events - before);
    }
    if let Some(position) = audit_chain::first_astray(&mut db, &start, &walk.end).await? {
        walk.verdict.fault(format!("第 {position} 条记录所在的那段链已不存在"));
    }
    if let Some(last) =
        walk.checkpoints.iter().filter(|each| each.block > walk.end.block).max_by_key(|each| each.block)
    {
        let words = format!("末尾被截断：链止于第 {} 条，而检查点已记到第 {} 条", walk.end.event, last.event);
        walk.verdict.fault(words);
    }
    let (mut waiting, mut position) = (0, i64::MIN);
    while let events @ [.., last] = &audit_chain::unchained_after(&mut db, position).await?[..] {
        for event in events.iter().filter(|event| event.true_tag(&db).is_none()) {
            walk.verdict.fault(altered(event));
        }
        (waiting, position) = (waiting + events.len(), last.position);
        advance(events.len());
    }
    let Walk { mut verdict, events, older, .. } = walk;
    let facts = [
        (true, format!("链上有 {events} 条记录，另有 {waiting} 条等待入链")),
        (start.block > 0, format!("第 {} 条及以前的记录已按保留期清理", start.event)),
        (older > 0, format!("{older} 条记录写于启用校验之前，只能证明它们入链以后没有改动")),
        (given > 0, format!("核对了 {} 个检查点", given - outdated)),
        (outdated > 0, format!("{outdated} 个检查点早于保留期，没有核对")),
        (given == outdated, "没有核对检查点，因此无法发现末尾被整段删去".into()),
    ];
    verdict.facts = facts.into_iter().filter_map(|(applies, fact)| applies.then_some(fact)).collect();
    Ok(verdict)
}

pub struct Walk {
    pub end: End,
    pub verdict: Verdict,
    /// Sorted by block.
    checkpoints: Vec<End>,
    events: usize,
    older: usize,
}

impl Walk {
    pub fn after(end: End, mut checkpoints: Vec<End>) -> Self {
        checkpoints.sort_by_key(|each| each.block);
        Self { end, verdict: Verdict::default(), checkpoints, events: 0, older: 0 }
    }

    pub async fn through(&mut self, db: &mut Db, blocks: &[Block]) -> Result<()> {
        let (Some(first), Some(last)) = (blocks.first(), blocks.last()) else { return Ok(()) };
        let mut by_block = BTreeMap::<Option<i64>, BTreeMap<i64, Stored>>::new();
        for event in audit_chain::events_in(db, first.number, last.number).await? {
            by_block.entry(event.block).or_default().insert(event.position, event);
        }
        for block in blocks {
            self.check(db, block, by_block.remove(&Some(block.number)).unwrap_or_default());
            self.end = block.end();
            self.meet_checkpoints();
        }
        Ok(())
    }

    fn check(&mut self, db: &Db, block: &Block, mut events: BTreeMap<i64, Stored>) {
        let next = self.end.event + 1;
        if block.number != self.end.block + 1 {
            self.verdict.fault(format!("第 {next} 条起的一段记录连同它的链被删除"));
        } else if block.link != block.link_from(db, &self.end) {
            self.verdict.fault(format!("第 {next} 条起的一段链被改动"));
        }
        for (position, listed) in block.entries() {
            self.events += 1;
            let Some(event) = events.remove(&position) else {
                self.verdict.fault(format!("第 {position} 条记录被删除或移走"));
                continue;
            };
            self.older += usize::from(event.predates_tags(db));
            match event.true_tag(db) {
                Some(tag) if tag == listed => {}
                Some(_) if event.tag.is_some() => {
                    self.verdict.fault(format!("第 {position} 条记录的顺序被调换：这里是另一条记录"));
                }
                Some(_) => self.verdict.fault(format!("第 {position} 条记录被改动")),
                None => self.verdict.fault(altered(&event)),
            }
        }
        for position in events.keys() {
            self.verdict.fault(format!("第 {position} 条记录是插入或移来的，不在链上"));
        }
    }

    fn meet_checkpoints(&mut self) {
        let from = self.checkpoints.partition_point(|each| each.block < self.end.block);
        let mut here = self.checkpoints[from..].iter().take_while(|each| each.block == self.end.block);
        if let Some(other) = here.find(|each| **each != self.end) {
            self.verdict.fault(format!(
                "到第 {} 条为止的记录与检查点不符：末尾曾被截断，或库被换成了更早的备份",
                other.event
            ));
        }
    }
}

fn altered(event: &Stored) -> String {
    match event.tag {
        Some(_) => format!("第 {} 条记录被改动", event.position),
        None => format!("第 {} 条记录没有校验值，不是平台写入的", event.position),
    }
}
