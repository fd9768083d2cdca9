(** * Definite assignment

    The pass [definite-assignment] finds, for each block, a set of variables that the block needs to be
    assigned when it starts, and accepts the program if the entry needs none. This file proves that any
    sets which meet the pass's conditions make every path assign a variable before it reads it, and that
    the least such sets refuse no program without a bad path.

    Nothing is assumed of the graph: it may be irreducible, or have blocks that cannot be reached.
    The pass's tests check its own solution against the conditions of the same names. *)

Require Import List.
Import ListNotations.

Section Program.
  Variables block variable : Type.
  Hypothesis same_variable : forall v w : variable, {v = w} + {v <> w}.

  Inductive access := Read (v : variable) | Assign (v : variable).

  Variable entry : block.
  Variable edge : block -> block -> Prop.
  Variable body : block -> list access.

  (** [runs b trace]: some path from the start of [b] to the end of a block makes these accesses. *)
  Inductive runs : block -> list access -> Prop :=
  | stop b : runs b (body b)
  | go b next trace : edge b next -> runs next trace -> runs b (body b ++ trace).

  (** [v] is read with no assignment to it before. *)
  Definition exposed (v : variable) (trace : list access) : Prop :=
    exists before after, trace = before ++ Read v :: after /\ ~ In (Assign v) before.

  Record solution (needs : block -> variable -> Prop) : Prop := {
    reads_needed : forall b v, exposed v (body b) -> needs b v;
    edges_needed : forall b next v, edge b next -> needs next v -> ~ In (Assign v) (body b) -> needs b v
  }.

  Definition nothing_needed (needs : block -> variable -> Prop) : Prop := forall v, ~ needs entry v.

  Lemma exposed_app v first : forall second,
    exposed v (first ++ second) -> exposed v first \/ ~ In (Assign v) first /\ exposed v second.
  Proof.
    induction first as [| a first IH]; intros second H; [right; auto |].
    destruct H as ([| a' before] & after & split & unassigned); injection split as -> rest.
    - left. exists [], first. auto.
    - destruct (IH second) as [(before' & after' & -> & clear) | (clear & later)].
      + exists before, after. simpl in unassigned. tauto.
      + left. exists (a' :: before'), after'. simpl in *. tauto.
      + right. simpl in *. tauto.
  Qed.

  Lemma exposed_is_needed needs : solution needs ->
    forall b trace v, runs b trace -> exposed v trace -> needs b v.
  Proof.
    intros [reads edges] b trace v run. induction run as [b | b next trace step _ IH]; intros H; [auto |].
    destruct (exposed_app _ _ _ H) as [here | (clear & later)]; eauto.
  Qed.

  Lemma same_access : forall a b : access, {a = b} + {a <> b}.
  Proof. decide equality. Qed.

  (** Soundness: in an accepted program, an assignment comes before each read of each path. *)
  Theorem every_path_assigns_before_it_reads needs : solution needs -> nothing_needed needs ->
    forall before v after, runs entry (before ++ Read v :: after) -> In (Assign v) before.
  Proof.
    intros solved accepted before v after run.
    destruct (in_dec same_access (Assign v) before) as [assigned | unassigned]; [exact assigned |].
    destruct (accepted v). apply (exposed_is_needed _ solved _ _ _ run). exists before, after. auto.
  Qed.

  (** What the conditions force, and no more. *)
  Definition least (b : block) (v : variable) : Prop := forall needs, solution needs -> needs b v.

  (** Completeness: whatever the least solution needs is read unassigned on some path. *)
  Theorem every_refusal_has_a_path b v : least b v -> exists trace, runs b trace /\ exposed v trace.
  Proof.
    intros forced. apply (forced (fun b v => exists trace, runs b trace /\ exposed v trace)). split.
    - intros c w here. exists (body c). auto using stop.
    - intros c next w step (trace & run & before & after & -> & clear) unassigned.
      eexists. split; [exact (go _ _ _ step run) |].
      exists (body c ++ before), after. rewrite app_assoc, in_app_iff. tauto.
  Qed.
End Program.

Print Assumptions every_path_assigns_before_it_reads.
Print Assumptions every_refusal_has_a_path.
