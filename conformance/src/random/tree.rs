//! Postfix text as a tree, so that parts of it can be simplified.

use std::fmt;

#[derive(Clone)]
pub struct Node {
    /// Whether it leaves one value on the stack, and not none.
    is_value: bool,
    /// The text before each child, and after the last.
    texts: Vec<String>,
    children: Vec<Node>,
}

impl Node {
    /// In `template`, each `_` stands for the next child.
    pub fn value(template: impl AsRef<str>, children: impl Into<Vec<Self>>) -> Self {
        let (texts, children): (Vec<_>, Vec<_>) =
            (template.as_ref().split('_').map(Into::into).collect(), children.into());
        assert_eq!(texts.len(), children.len() + 1, "{}", template.as_ref());
        Self { is_value: true, texts, children }
    }

    pub fn leaf(text: impl AsRef<str>) -> Self {
        Self { is_value: true, texts: vec![text.as_ref().to_owned()], children: Vec::new() }
    }

    pub fn statement(template: impl AsRef<str>, children: impl Into<Vec<Self>>) -> Self {
        Self { is_value: false, ..Self::value(template, children) }
    }

    pub fn sequence(children: Vec<Self>) -> Self {
        Self::statement(vec!["_"; children.len()].join(" "), children)
    }

    /// The tree with its `index`th node made simpler in each way, or `None` if there are fewer nodes.
    pub fn simplifications(&self, index: usize) -> Option<Vec<Self>> {
        let mut tree = self.clone();
        let node = tree.nth(&mut { index })?.clone();
        let mut simpler: Vec<_> =
            node.children.iter().filter(|child| child.is_value == node.is_value).cloned().collect();
        let simplest = if node.is_value { Self::leaf("1") } else { Self::sequence(Vec::new()) };
        if node.texts != simplest.texts {
            simpler.insert(0, simplest);
        }
        let with = |replacement| {
            let mut tree = self.clone();
            *tree.nth(&mut { index }).expect("the node was found before") = replacement;
            tree
        };
        Some(simpler.into_iter().map(with).collect())
    }

    fn nth(&mut self, to_skip: &mut usize) -> Option<&mut Self> {
        let Some(fewer) = to_skip.checked_sub(1) else { return Some(self) };
        *to_skip = fewer;
        self.children.iter_mut().find_map(|child| child.nth(to_skip))
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = self.texts[0].clone();
        for (child, after) in self.children.iter().zip(&self.texts[1..]) {
            text += &format!("{child}{after}");
        }
        f.write_str(&text.split_whitespace().collect::<Vec<_>>().join(" "))
    }
}
