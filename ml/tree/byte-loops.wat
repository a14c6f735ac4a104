;; The loops that take most of a tree's time, for bins that are a byte wide. They are three times as fast here as in
;; JavaScript. byte-loops.ts lays out the memory. The parameters are addresses in it, but for sizes such as $stride.
;; Each function needs at least one row, and one column.
(module
  (import "tree" "memory" (memory 1 32768 shared))

  ;; Adds 1 and each row's value to each of its slots, and its weight too unless $weights is 0. A row's slots are $length
  ;; bytes of $byRow, two for each, and the next row's are $stride bytes on.
  (func (export "accumulate")
    (param $rows i32) (param $end i32) (param $byRow i32) (param $stride i32) (param $length i32)
    (param $values i32) (param $weights i32) (param $histogram i32)
    (local $row i32) (local $entry i32) (local $lastEntry i32) (local $slot i32) (local $nextSlot i32)
    (local $pair v128) (local $weight f64)
    (loop $eachRow
      (local.set $row (i32.load (local.get $rows)))
      (local.set $pair
        (v128.load64_lane 1
          (i32.add (local.get $values) (i32.shl (local.get $row) (i32.const 3)))
          (v128.const f64x2 1 0)))
      (local.set $entry (i32.add (local.get $byRow) (i32.mul (local.get $row) (local.get $stride))))
      (local.set $lastEntry (i32.add (local.get $entry) (local.get $length)))
      (block $added
        (if (local.get $weights)
          (then
            (local.set $weight (f64.load (i32.add (local.get $weights) (i32.shl (local.get $row) (i32.const 3)))))
            (loop $eachSlot
              (local.set $slot (i32.add (local.get $histogram) (i32.mul (i32.load16_u (local.get $entry)) (i32.const 24))))
              (v128.store (local.get $slot) (f64x2.add (v128.load (local.get $slot)) (local.get $pair)))
              (f64.store offset=16 (local.get $slot) (f64.add (f64.load offset=16 (local.get $slot)) (local.get $weight)))
              (br_if $eachSlot
                (i32.lt_u (local.tee $entry (i32.add (local.get $entry) (i32.const 2))) (local.get $lastEntry))))
            (br $added)))
        ;; Two slots a turn take a third less time than one, so an odd one goes first.
        (if (i32.and (local.get $length) (i32.const 2))
          (then
            (local.set $slot (i32.add (local.get $histogram) (i32.shl (i32.load16_u (local.get $entry)) (i32.const 4))))
            (v128.store (local.get $slot) (f64x2.add (v128.load (local.get $slot)) (local.get $pair)))
            (br_if $added (i32.eq (local.tee $entry (i32.add (local.get $entry) (i32.const 2))) (local.get $lastEntry)))))
        (loop $eachTwo
          (local.set $slot (i32.add (local.get $histogram) (i32.shl (i32.load16_u (local.get $entry)) (i32.const 4))))
          (local.set $nextSlot
            (i32.add (local.get $histogram) (i32.shl (i32.load16_u offset=2 (local.get $entry)) (i32.const 4))))
          (v128.store (local.get $slot) (f64x2.add (v128.load (local.get $slot)) (local.get $pair)))
          (v128.store (local.get $nextSlot) (f64x2.add (v128.load (local.get $nextSlot)) (local.get $pair)))
          (br_if $eachTwo (i32.lt_u (local.tee $entry (i32.add (local.get $entry) (i32.const 4))) (local.get $lastEntry)))))
      (br_if $eachRow (i32.lt_u (local.tee $rows (i32.add (local.get $rows) (i32.const 4))) (local.get $end)))))

  ;; Moves the rows that go left to the front, and the others to $rights. Gives the end of the left ones.
  (func (export "partition")
    (param $rows i32) (param $end i32) (param $bins i32) (param $goesLeft i32) (param $rights i32) (result i32)
    (local $lefts i32) (local $row i32) (local $step i32)
    (local.set $lefts (local.get $rows))
    (loop $eachRow
      (local.set $row (i32.load (local.get $rows)))
      (local.set $step
        (i32.shl
          (i32.load8_u (i32.add (local.get $goesLeft) (i32.load8_u (i32.add (local.get $bins) (local.get $row)))))
          (i32.const 2)))
      ;; Writing to both sides is faster than a branch that cannot be predicted.
      (i32.store (local.get $lefts) (local.get $row))
      (i32.store (local.get $rights) (local.get $row))
      (local.set $lefts (i32.add (local.get $lefts) (local.get $step)))
      (local.set $rights (i32.add (local.get $rights) (i32.xor (local.get $step) (i32.const 4))))
      (br_if $eachRow (i32.lt_u (local.tee $rows (i32.add (local.get $rows) (i32.const 4))) (local.get $end))))
    (local.get $lefts))

  ;; Sets the byte of each row in $marks. Gives 0, with some left unset, unless the rows strictly ascend.
  (func (export "mark") (param $rows i32) (param $end i32) (param $marks i32) (result i32)
    (local $row i32) (local $previous i32)
    (local.set $previous (i32.const -1))
    (loop $eachRow
      (local.set $row (i32.load (local.get $rows)))
      (if (i32.le_s (local.get $row) (local.get $previous)) (then (return (i32.const 0))))
      (i32.store8 (i32.add (local.get $marks) (local.tee $previous (local.get $row))) (i32.const 255))
      (br_if $eachRow (i32.lt_u (local.tee $rows (i32.add (local.get $rows) (i32.const 4))) (local.get $end))))
    (i32.const 1))

  ;; Writes to $rows the marked rows below $span whose bin has its bit set in $wanted, and unmarks them. It looks at
  ;; 16 rows at a time.
  (func (export "extract") (param $marks i32) (param $span i32) (param $bins i32) (param $wanted i32) (param $rows i32)
    (local $first i32) (local $hits i32)
    (local $low v128) (local $high v128) (local $bin v128) (local $byte v128) (local $marked v128) (local $taken v128)
    (local.set $low (v128.load (local.get $wanted)))
    (local.set $high (v128.load offset=16 (local.get $wanted)))
    (loop $eachSixteen
      (local.set $bin (v128.load (i32.add (local.get $bins) (local.get $first))))
      (local.set $byte (i8x16.shr_u (local.get $bin) (i32.const 3)))
      (local.set $marked (v128.load (i32.add (local.get $marks) (local.get $first))))
      ;; A swizzle gives 0 for a place past 15, so each half of the table answers for its own bins alone.
      (local.set $taken
        (v128.andnot
          (local.get $marked)
          (i8x16.eq
            (v128.and
              (v128.or
                (i8x16.swizzle (local.get $low) (local.get $byte))
                (i8x16.swizzle (local.get $high) (i8x16.sub (local.get $byte) (i8x16.splat (i32.const 16)))))
              (i8x16.swizzle
                (v128.const i8x16 1 2 4 8 16 32 64 128 0 0 0 0 0 0 0 0)
                (v128.and (local.get $bin) (i8x16.splat (i32.const 7)))))
            (v128.const i64x2 0 0))))
      (if (local.tee $hits (i8x16.bitmask (local.get $taken)))
        (then
          (v128.store (i32.add (local.get $marks) (local.get $first)) (v128.xor (local.get $marked) (local.get $taken)))
          (loop $eachHit
            (i32.store (local.get $rows) (i32.add (local.get $first) (i32.ctz (local.get $hits))))
            (local.set $rows (i32.add (local.get $rows) (i32.const 4)))
            (br_if $eachHit (local.tee $hits (i32.and (local.get $hits) (i32.sub (local.get $hits) (i32.const 1))))))))
      (br_if $eachSixteen (i32.lt_u (local.tee $first (i32.add (local.get $first) (i32.const 16))) (local.get $span))))))
