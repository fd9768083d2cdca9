// Memory and vectors, inside the loops over a plane.
// src/ops/plane.rs says what each op means, and lists the optional attributes, which IRDL cannot.
irdl.dialect @plane {
  irdl.operation @memory {
    %constants = irdl.base "#builtin.integer"
    %scratch = irdl.base "#builtin.integer"
    irdl.attributes {"constants" = %constants, "scratch" = %scratch}
  }

  irdl.operation @input {
    %clip = irdl.base "#builtin.integer"
    %name = irdl.base "#builtin.string"
    irdl.attributes {"clip" = %clip, "name" = %name}
  }

  irdl.operation @output {
    %name = irdl.base "#builtin.string"
    irdl.attributes {"name" = %name}
  }

  irdl.operation @total {
    %name = irdl.base "#builtin.string"
    irdl.attributes {"name" = %name}
  }

  irdl.operation @fault {
    %message = irdl.base "#builtin.string"
    irdl.attributes {"message" = %message}
  }

  irdl.operation @iota {
    %lanes = irdl.any
    irdl.results(lanes: %lanes)
  }

  irdl.operation @any {
    %mask = irdl.any
    %i1 = irdl.is i1
    irdl.operands(mask: %mask)
    irdl.results(result: %i1)
  }

  irdl.operation @load {
    %i64 = irdl.is i64
    %value = irdl.any
    irdl.operands(address: %i64, index: %i64)
    irdl.results(value: %value)
  }

  irdl.operation @store {
    %value = irdl.any
    %i64 = irdl.is i64
    irdl.operands(value: %value, address: %i64, index: %i64)
  }

  irdl.operation @stream {
    %value = irdl.any
    %i64 = irdl.is i64
    irdl.operands(value: %value, address: %i64, index: %i64)
  }

  irdl.operation @fence {
  }

  irdl.operation @prefetch {
    %i64 = irdl.is i64
    irdl.operands(address: %i64, index: %i64)
  }

  irdl.operation @gather {
    %i64 = irdl.is i64
    %offsets = irdl.any
    %values = irdl.any
    %scale = irdl.base "#builtin.integer"
    irdl.operands(address: %i64, offsets: %offsets)
    irdl.results(values: %values)
    irdl.attributes {"scale" = %scale}
  }

  irdl.operation @scatter {
    %values = irdl.any
    %i64 = irdl.is i64
    %offsets = irdl.any
    %mask = irdl.any
    %scale = irdl.base "#builtin.integer"
    irdl.operands(values: %values, address: %i64, offsets: %offsets, mask: %mask)
    irdl.attributes {"scale" = %scale}
  }

  irdl.operation @permute {
    %indices = irdl.any
    %type = irdl.any
    %values = irdl.any
    %modulus = irdl.base "#builtin.integer"
    irdl.operands(indices: %indices, pieces: variadic %type)
    irdl.results(values: %values)
    irdl.attributes {"modulus" = %modulus}
  }

  irdl.operation @call {
    %i64 = irdl.is i64
    irdl.operands(address: %i64, arguments: variadic %i64)
    irdl.results(result: %i64)
  }

  irdl.operation @fail {
    %fault = irdl.base "#builtin.integer"
    irdl.attributes {"fault" = %fault}
  }
}
