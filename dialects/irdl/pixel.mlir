// One pixel's program, in the language's own terms.
// src/ops/pixel.rs says what each op means, and lists the optional attributes, which IRDL cannot.
irdl.dialect @pixel {
  irdl.operation @number {
    %f32 = irdl.is f32
    %value = irdl.base "#builtin.float"
    irdl.results(result: %f32)
    irdl.attributes {"value" = %value}
  }

  irdl.operation @apply {
    %f32 = irdl.is f32
    %operator = irdl.base "#builtin.string"
    irdl.operands(operands: variadic %f32)
    irdl.results(result: %f32)
    irdl.attributes {"operator" = %operator}
  }

  irdl.operation @as_float {
    %f32 = irdl.is f32
    irdl.operands(value: %f32)
    irdl.results(result: %f32)
  }

  irdl.operation @truth {
    %f32 = irdl.is f32
    %i1 = irdl.is i1
    irdl.operands(value: %f32)
    irdl.results(result: %i1)
  }

  irdl.operation @sort {
    %f32 = irdl.is f32
    irdl.operands(values: variadic %f32)
    irdl.results(sorted: variadic %f32)
  }

  irdl.operation @argsort {
    %f32 = irdl.is f32
    irdl.operands(values: variadic %f32)
    irdl.results(indices: variadic %f32)
  }

  irdl.operation @argmin {
    %f32 = irdl.is f32
    irdl.operands(values: variadic %f32)
    irdl.results(index: %f32)
  }

  irdl.operation @argmax {
    %f32 = irdl.is f32
    irdl.operands(values: variadic %f32)
    irdl.results(index: %f32)
  }

  irdl.operation @position {
    %f32 = irdl.is f32
    %axis = irdl.base "#builtin.string"
    irdl.results(result: %f32)
    irdl.attributes {"axis" = %axis}
  }

  irdl.operation @frame {
    %f32 = irdl.is f32
    irdl.results(result: %f32)
  }

  irdl.operation @size {
    %f32 = irdl.is f32
    %axis = irdl.base "#builtin.string"
    irdl.results(result: %f32)
    irdl.attributes {"axis" = %axis}
  }

  irdl.operation @constant {
    %f32 = irdl.is f32
    %constant = irdl.base "#builtin.string"
    %clip = irdl.base "#builtin.integer"
    irdl.results(result: %f32)
    irdl.attributes {"constant" = %constant, "clip" = %clip}
  }

  irdl.operation @scale8 {
    %f32 = irdl.is f32
    %clip = irdl.base "#builtin.integer"
    irdl.operands(value: %f32)
    irdl.results(result: %f32)
    irdl.attributes {"clip" = %clip}
  }

  irdl.operation @sample {
    %f32 = irdl.is f32
    %source = irdl.base "#builtin.string"
    %dx = irdl.base "#builtin.integer"
    %dy = irdl.base "#builtin.integer"
    irdl.results(result: %f32)
    irdl.attributes {"source" = %source, "dx" = %dx, "dy" = %dy}
  }

  irdl.operation @fetch {
    %f32 = irdl.is f32
    %source = irdl.base "#builtin.string"
    irdl.operands(x: %f32, y: %f32)
    irdl.results(result: %f32)
    irdl.attributes {"source" = %source}
  }

  irdl.operation @write {
    %f32 = irdl.is f32
    irdl.operands(value: %f32, x: %f32, y: %f32)
  }

  irdl.operation @result {
    %f32 = irdl.is f32
    irdl.operands(value: %f32)
  }

  irdl.operation @exit {
    %f32 = irdl.is f32
    irdl.results(result: %f32)
  }

  irdl.operation @property {
    %f32 = irdl.is f32
    %clip = irdl.base "#builtin.integer"
    %name = irdl.base "#builtin.string"
    irdl.results(result: %f32)
    irdl.attributes {"clip" = %clip, "name" = %name}
  }

  irdl.operation @has_property {
    %f32 = irdl.is f32
    %clip = irdl.base "#builtin.integer"
    %name = irdl.base "#builtin.string"
    irdl.results(result: %f32)
    irdl.attributes {"clip" = %clip, "name" = %name}
  }

  irdl.operation @set_property {
    %f32 = irdl.is f32
    %name = irdl.base "#builtin.string"
    %stored_as = irdl.base "#builtin.string"
    irdl.operands(value: %f32)
    irdl.attributes {"name" = %name, "stored_as" = %stored_as}
  }

  irdl.operation @delete_property {
    %name = irdl.base "#builtin.string"
    irdl.attributes {"name" = %name}
  }

  irdl.operation @reduce {
    %f32 = irdl.is f32
    %name = irdl.base "#builtin.string"
    %reduction = irdl.base "#builtin.string"
    irdl.operands(value: %f32)
    irdl.attributes {"name" = %name, "reduction" = %reduction}
  }

  irdl.operation @get {
    %value = irdl.any
    %variable = irdl.any
    irdl.results(value: %value)
    irdl.attributes {"variable" = %variable}
  }

  irdl.operation @set {
    %value = irdl.any
    %variable = irdl.any
    irdl.operands(value: %value)
    irdl.attributes {"variable" = %variable}
  }

  irdl.operation @allocate {
    %array = irdl.any
    %size = irdl.base "#builtin.integer"
    irdl.attributes {"array" = %array, "size" = %size}
  }

  irdl.operation @resize {
    %f32 = irdl.is f32
    %array = irdl.any
    irdl.operands(size: %f32)
    irdl.attributes {"array" = %array}
  }

  irdl.operation @element {
    %f32 = irdl.is f32
    %array = irdl.any
    irdl.operands(index: %f32)
    irdl.results(value: %f32)
    irdl.attributes {"array" = %array}
  }

  irdl.operation @set_element {
    %f32 = irdl.is f32
    %array = irdl.any
    irdl.operands(value: %f32, index: %f32)
    irdl.attributes {"array" = %array}
  }

  irdl.operation @jump_back {
    %i1 = irdl.is i1
    irdl.operands(taken: %i1)
  }

  irdl.operation @probe {
    %f32 = irdl.is f32
    %subject = irdl.base "#builtin.string"
    %depth = irdl.base "#builtin.integer"
    %text = irdl.base "#builtin.string"
    irdl.operands(values: variadic %f32)
    irdl.attributes {"subject" = %subject, "depth" = %depth, "text" = %text}
  }
}
