//! Compiles filters that feed each other as one program.
//!
//! A host makes a [`Node`] of each filter, and says which of its inputs are nodes too. Nobody knows yet who else will
//! read those, so every node starts on its own, and the requests for frames show what the graph is. A node that goes
//! on being asked then becomes the *head* of a chain: it takes in as *members* the nodes that serve only it, compiles
//! them together, and from then on asks the host for their inputs. The other nodes are *cut*, and head chains of their
//! own. Joining never changes a bit, so a head may choose again between any two frames.

mod code;
mod cut;
mod demand;
mod explain;
mod graph;
mod join;
mod node;

pub use explain::explain;
pub use graph::{Input, Producer, Route};
pub use node::{Node, Request};
