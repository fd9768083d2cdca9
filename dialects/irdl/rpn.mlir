// The stack machine as written.
// src/ops/rpn.rs says what each op means, and lists the optional attributes, which IRDL cannot.
irdl.dialect @rpn {
  irdl.operation @number {
    %value = irdl.base "#builtin.float"
    irdl.attributes {"value" = %value}
  }

  irdl.operation @apply {
    %operator = irdl.base "#builtin.string"
    irdl.attributes {"operator" = %operator}
  }

  irdl.operation @power {
    %value = irdl.base "#builtin.float"
    irdl.attributes {"value" = %value}
  }

  irdl.operation @dup {
    %depth = irdl.base "#builtin.integer"
    irdl.attributes {"depth" = %depth}
  }

  irdl.operation @swap {
    %depth = irdl.base "#builtin.integer"
    irdl.attributes {"depth" = %depth}
  }

  irdl.operation @drop {
    %count = irdl.base "#builtin.integer"
    irdl.attributes {"count" = %count}
  }

  irdl.operation @sort {
    %count = irdl.base "#builtin.integer"
    irdl.attributes {"count" = %count}
  }

  irdl.operation @argsort {
    %count = irdl.base "#builtin.integer"
    irdl.attributes {"count" = %count}
  }

  irdl.operation @argmin {
    %count = irdl.base "#builtin.integer"
    irdl.attributes {"count" = %count}
  }

  irdl.operation @argmax {
    %count = irdl.base "#builtin.integer"
    irdl.attributes {"count" = %count}
  }

  irdl.operation @position {
    %axis = irdl.base "#builtin.string"
    irdl.attributes {"axis" = %axis}
  }

  irdl.operation @frame {}

  irdl.operation @size {
    %axis = irdl.base "#builtin.string"
    irdl.attributes {"axis" = %axis}
  }

  irdl.operation @constant {
    %constant = irdl.base "#builtin.string"
    %clip = irdl.base "#builtin.integer"
    irdl.attributes {"constant" = %constant, "clip" = %clip}
  }

  irdl.operation @scale8 {
    %clip = irdl.base "#builtin.integer"
    irdl.attributes {"clip" = %clip}
  }

  irdl.operation @sample {
    %source = irdl.base "#builtin.string"
    %dx = irdl.base "#builtin.integer"
    %dy = irdl.base "#builtin.integer"
    irdl.attributes {"source" = %source, "dx" = %dx, "dy" = %dy}
  }

  irdl.operation @fetch {
    %source = irdl.base "#builtin.string"
    irdl.attributes {"source" = %source}
  }

  irdl.operation @write {}

  irdl.operation @result {}

  irdl.operation @exit {}

  irdl.operation @property {
    %clip = irdl.base "#builtin.integer"
    %name = irdl.base "#builtin.string"
    irdl.attributes {"clip" = %clip, "name" = %name}
  }

  irdl.operation @has_property {
    %clip = irdl.base "#builtin.integer"
    %name = irdl.base "#builtin.string"
    irdl.attributes {"clip" = %clip, "name" = %name}
  }

  irdl.operation @set_property {
    %name = irdl.base "#builtin.string"
    %stored_as = irdl.base "#builtin.string"
    irdl.attributes {"name" = %name, "stored_as" = %stored_as}
  }

  irdl.operation @delete_property {
    %name = irdl.base "#builtin.string"
    irdl.attributes {"name" = %name}
  }

  irdl.operation @reduce {
    %name = irdl.base "#builtin.string"
    %reduction = irdl.base "#builtin.string"
    irdl.attributes {"name" = %name, "reduction" = %reduction}
  }

  irdl.operation @get {
    %variable = irdl.base "#builtin.string"
    irdl.attributes {"variable" = %variable}
  }

  irdl.operation @set {
    %variable = irdl.base "#builtin.string"
    irdl.attributes {"variable" = %variable}
  }

  irdl.operation @allocate {
    %array = irdl.base "#builtin.string"
    %size = irdl.base "#builtin.integer"
    irdl.attributes {"array" = %array, "size" = %size}
  }

  irdl.operation @resize {
    %array = irdl.base "#builtin.string"
    irdl.attributes {"array" = %array}
  }

  irdl.operation @element {
    %array = irdl.base "#builtin.string"
    irdl.attributes {"array" = %array}
  }

  irdl.operation @set_element {
    %array = irdl.base "#builtin.string"
    irdl.attributes {"array" = %array}
  }

  irdl.operation @label {
    %name = irdl.base "#builtin.string"
    irdl.attributes {"name" = %name}
  }

  irdl.operation @test {
    %i1 = irdl.is i1
    %label = irdl.base "#builtin.string"
    irdl.results(taken: %i1)
    irdl.attributes {"label" = %label}
  }
}
