use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use quoin_persist::{Encoder, Persist, decode};

#[derive(Debug, PartialEq, Persist)]
enum Tree {
    Leaf,
    Named { name: String, size: usize },
    Branch(Vec<Rc<Tree>>, Option<Arc<[u8]>>),
}

fn bytes_of(value: &impl Persist) -> Arc<[u8]> {
    let mut out = Encoder::default();
    out.put(value);
    out.finish().concat().into()
}

fn sample() -> BTreeMap<i32, Tree> {
    let twin = Rc::new(Tree::Named { name: "é".into(), size: usize::MAX });
    BTreeMap::from([(-1, Tree::Leaf), (2, Tree::Branch(vec![twin.clone(), twin], Some(b"ab"[..].into())))])
}

#[test]
fn a_value_comes_back_with_its_sharing() {
    let read: BTreeMap<i32, Tree> = decode(bytes_of(&sample()), |input| input.get()).unwrap();
    assert_eq!(read, sample());
    assert!(matches!(&read[&2], Tree::Branch(twins, _) if Rc::ptr_eq(&twins[0], &twins[1])));
}

#[test]
fn deferred_values_share_in_whatever_order_they_are_read() {
    let (mut out, shared) = (Encoder::default(), Rc::new(7_u32));
    let pairs = [(shared.clone(), 1_u8), (shared, 2)];
    pairs.iter().for_each(|pair| out.defer(|out| out.put(pair)));
    let (first, second) =
        decode(out.finish().concat().into(), |input| Ok((input.deferred()?, input.deferred()?))).unwrap();
    let [second, first]: [(Rc<u32>, u8); 2] = [second, first].map(|pair| pair.read().unwrap());
    assert_eq!((Rc::ptr_eq(&first.0, &second.0), *first.0, first.1, second.1), (true, 7, 1, 2));
}

#[test]
fn no_wrong_byte_leads_to_a_panic() {
    let good = bytes_of(&sample());
    let damaged =
        (0..good.len()).flat_map(|at| [good[..at].into(), [&good[..at], &[!good[at]], &good[at + 1..]].concat()]);
    let refused = damaged.filter(|bytes| decode(bytes[..].into(), |input| input.get::<BTreeMap<i32, Tree>>()).is_err());
    assert!(refused.count() > good.len());
}
