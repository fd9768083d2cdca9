//! Says in words which nodes run as one chain, and why the others do not.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::sync::Arc;

use super::cut::{self, Observed, View};
use super::graph::{Producer, Vertex};
use super::node::Node;

/// Describes the chains that `nodes` form, or will once frames are asked for. Each comes with whether something other
/// than these nodes reads it.
pub fn explain<H>(nodes: &[(Arc<Node<H>>, bool)]) -> String {
    let mut graph = Foreseen { read_outside: BTreeSet::new(), consumers: BTreeMap::new() };
    let (mut heads, mut by_id) = (BTreeMap::new(), BTreeMap::new());
    for (node, is_read_outside) in nodes {
        if *is_read_outside {
            graph.read_outside.insert(node.vertex.id);
            heads.insert(node.vertex.id, Arc::clone(&node.vertex));
        }
        if by_id.insert(node.vertex.id, node).is_none() {
            for (.., producer) in node.vertex.route.edges() {
                *graph.consumers.entry(producer.vertex.id).or_default() += 1;
            }
        }
    }
    // Filters are numbered in the order that the script made them.
    let numbers: BTreeMap<_, _> = by_id.keys().zip(1..).collect();
    let name =
        |vertex: &Vertex<H>| numbers.get(&vertex.id).map_or("A filter".to_owned(), |number| format!("Filter {number}"));

    let mut paragraphs = Vec::new();
    while let Some((id, head)) = heads.pop_last() {
        let selection = cut::select(&head, &graph);
        let mut text = match selection.members.len() {
            1 => "This filter runs on its own:\n".to_owned(),
            count if by_id.get(&id).is_some_and(|node| node.runs_as(&selection.members)) => {
                format!("These {count} filters run as one chain:\n")
            }
            count => format!("These {count} filters will run as one chain, once it is compiled:\n"),
        };
        for member in selection.members.iter().rev() {
            let _ = writeln!(text, "  {}: {}", name(&member.vertex), describe(&member.vertex));
        }
        for (vertex, reason) in selection.cuts.into_iter().rev() {
            let _ = writeln!(text, "  {} is not joined to this, because {reason}.", name(&vertex));
            heads.insert(vertex.id, vertex);
        }
        paragraphs.push(text);
    }
    paragraphs.reverse();
    paragraphs.concat()
}

fn describe<H>(vertex: &Vertex<H>) -> String {
    let work = vertex.filter.as_ref().map_or("a choice of planes and properties", |filter| filter.label());
    format!("{work}, giving {}", vertex.output.format)
}

/// The graph as the host knows it, and as the requests so far have shown it.
struct Foreseen {
    read_outside: BTreeSet<u64>,
    consumers: BTreeMap<u64, usize>,
}

impl<H> View<H> for Foreseen {
    fn is_shared(&self, vertex: &Vertex<H>, edges: usize) -> bool {
        self.read_outside.contains(&vertex.id)
            || self.consumers.get(&vertex.id).is_some_and(|&consumers| consumers > edges)
            || Observed.is_shared(vertex, edges)
    }

    fn is_confirmed(&self, _: &Producer<H>) -> bool {
        true
    }
}
