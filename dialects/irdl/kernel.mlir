// One pixel's program, bound to formats and sizes.
// src/ops/kernel.rs says what each op means, and lists the optional attributes, which IRDL cannot.
irdl.dialect @kernel {
  irdl.operation @image {
    %id = irdl.base "#builtin.integer"
    %role = irdl.base "#builtin.array"
    %format = irdl.base "#builtin.string"
    %width = irdl.base "#builtin.integer"
    %height = irdl.base "#builtin.integer"
    irdl.attributes {"id" = %id, "role" = %role, "format" = %format, "width" = %width, "height" = %height}
  }

  irdl.operation @accumulator {
    %name = irdl.base "#builtin.string"
    %reduction = irdl.base "#builtin.string"
    irdl.attributes {"name" = %name, "reduction" = %reduction}
  }

  irdl.operation @column {
    %i32 = irdl.is i32
    irdl.results(x: %i32)
  }

  irdl.operation @row {
    %i32 = irdl.is i32
    irdl.results(y: %i32)
  }

  irdl.operation @frame {
    %i32 = irdl.is i32
    %limit = irdl.base "#builtin.integer"
    irdl.results(number: %i32)
    irdl.attributes {"limit" = %limit}
  }

  irdl.operation @tap {
    %sample = irdl.any
    %image = irdl.base "#builtin.integer"
    %dx = irdl.base "#builtin.integer"
    %dy = irdl.base "#builtin.integer"
    %edge = irdl.base "#builtin.string"
    irdl.results(sample: %sample)
    irdl.attributes {"image" = %image, "dx" = %dx, "dy" = %dy, "edge" = %edge}
  }

  irdl.operation @load {
    %x = irdl.any
    %i32 = irdl.is i32
    %sample = irdl.any
    %image = irdl.base "#builtin.integer"
    %edge = irdl.base "#builtin.string"
    irdl.operands(x: %x, y: %i32)
    irdl.results(sample: %sample)
    irdl.attributes {"image" = %image, "edge" = %edge}
  }

  irdl.operation @store {
    %sample = irdl.any
    %image = irdl.base "#builtin.integer"
    irdl.operands(sample: %sample)
    irdl.attributes {"image" = %image}
  }

  irdl.operation @store_below {
    %sample = irdl.any
    %image = irdl.base "#builtin.integer"
    %dy = irdl.base "#builtin.integer"
    irdl.operands(sample: %sample)
    irdl.attributes {"image" = %image, "dy" = %dy}
  }

  irdl.operation @scatter {
    %sample = irdl.any
    %i32 = irdl.is i32
    %image = irdl.base "#builtin.integer"
    irdl.operands(sample: %sample, x: %i32, y: %i32)
    irdl.attributes {"image" = %image}
  }

  irdl.operation @sort {
    %type = irdl.any
    irdl.operands(values: variadic %type)
    irdl.results(sorted: variadic %type)
  }

  irdl.operation @argsort {
    %type = irdl.any
    %i32 = irdl.is i32
    irdl.operands(values: variadic %type)
    irdl.results(indices: variadic %i32)
  }

  irdl.operation @property {
    %f32 = irdl.is f32
    %clip = irdl.base "#builtin.integer"
    %name = irdl.base "#builtin.string"
    irdl.results(value: %f32)
    irdl.attributes {"clip" = %clip, "name" = %name}
  }

  irdl.operation @has_property {
    %i1 = irdl.is i1
    %clip = irdl.base "#builtin.integer"
    %name = irdl.base "#builtin.string"
    irdl.results(exists: %i1)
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
    %value = irdl.any
    %name = irdl.base "#builtin.string"
    irdl.operands(value: %value)
    irdl.attributes {"name" = %name}
  }

  irdl.operation @total {
    %f32 = irdl.is f32
    %name = irdl.base "#builtin.string"
    irdl.results(total: %f32)
    irdl.attributes {"name" = %name}
  }

  irdl.operation @allocate {
    %array = irdl.any
    %size = irdl.base "#builtin.integer"
    irdl.attributes {"array" = %array, "size" = %size}
  }

  irdl.operation @resize {
    %i32 = irdl.is i32
    %i1 = irdl.is i1
    %array = irdl.any
    irdl.operands(size: %i32)
    irdl.results(succeeded: %i1)
    irdl.attributes {"array" = %array}
  }

  irdl.operation @length {
    %i32 = irdl.is i32
    %array = irdl.any
    irdl.results(size: %i32)
    irdl.attributes {"array" = %array}
  }

  irdl.operation @element {
    %i32 = irdl.is i32
    %f32 = irdl.is f32
    %array = irdl.any
    irdl.operands(index: %i32)
    irdl.results(value: %f32)
    irdl.attributes {"array" = %array}
  }

  irdl.operation @set_element {
    %f32 = irdl.is f32
    %i32 = irdl.is i32
    %array = irdl.any
    irdl.operands(value: %f32, index: %i32)
    irdl.attributes {"array" = %array}
  }

  irdl.operation @fail_if {
    %i1 = irdl.is i1
    %i32 = irdl.is i32
    %message = irdl.base "#builtin.string"
    irdl.operands(condition: %i1, detail: %i32)
    irdl.attributes {"message" = %message}
  }

  irdl.operation @probe {
    %f64 = irdl.is f64
    %subject = irdl.base "#builtin.string"
    %depth = irdl.base "#builtin.integer"
    %text = irdl.base "#builtin.string"
    irdl.operands(values: variadic %f64)
    irdl.attributes {"subject" = %subject, "depth" = %depth, "text" = %text}
  }

  irdl.operation @min {
    %type = irdl.any
    irdl.operands(a: %type, b: %type)
    irdl.results(result: %type)
  }

  irdl.operation @max {
    %type = irdl.any
    irdl.operands(a: %type, b: %type)
    irdl.results(result: %type)
  }

  irdl.operation @math {
    %f32 = irdl.is f32
    %function = irdl.base "#builtin.string"
    %accuracy = irdl.base "#builtin.string"
    irdl.operands(operands: variadic %f32)
    irdl.results(result: %f32)
    irdl.attributes {"function" = %function, "accuracy" = %accuracy}
  }

  irdl.operation @scale {
    %type = irdl.any
    irdl.operands(x: %type, n: %type)
    irdl.results(result: %type)
  }

  irdl.operation @exponent {
    %type = irdl.any
    irdl.operands(x: %type)
    irdl.results(result: %type)
  }

  irdl.operation @mantissa {
    %type = irdl.any
    irdl.operands(x: %type)
    irdl.results(result: %type)
  }

  irdl.operation @add_sat {
    %type = irdl.any
    irdl.operands(a: %type, b: %type)
    irdl.results(result: %type)
  }

  irdl.operation @sub_sat {
    %type = irdl.any
    irdl.operands(a: %type, b: %type)
    irdl.results(result: %type)
  }

  irdl.operation @average {
    %type = irdl.any
    irdl.operands(a: %type, b: %type)
    irdl.results(result: %type)
  }

  irdl.operation @mul_high_unsigned {
    %type = irdl.any
    irdl.operands(a: %type, b: %type)
    irdl.results(result: %type)
  }

  irdl.operation @mul_high_signed {
    %type = irdl.any
    irdl.operands(a: %type, b: %type)
    irdl.results(result: %type)
  }

  irdl.operation @pack {
    %value = irdl.any
    %result = irdl.any
    irdl.operands(value: %value)
    irdl.results(result: %result)
  }

  irdl.operation @to_int {
    %f32 = irdl.is f32
    %i32 = irdl.is i32
    irdl.operands(value: %f32)
    irdl.results(result: %i32)
  }

  irdl.operation @nearest_int {
    %value = irdl.any
    %result = irdl.any
    irdl.operands(value: %value)
    irdl.results(result: %result)
  }

  irdl.operation @quantize {
    %f32 = irdl.is f32
    %i32 = irdl.is i32
    %bits = irdl.base "#builtin.integer"
    irdl.operands(value: %f32)
    irdl.results(result: %i32)
    irdl.attributes {"bits" = %bits}
  }
}
