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
}
