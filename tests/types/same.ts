type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type IsAny<T> = 0 extends 1 & T ? true : false;
type Mutual<A, B> = IsAny<A> extends true ? false : [A, B] extends [B, A] ? true : Identical<A, B>;

/** `same<A, B>(true)` compiles only if each type is assignable to the other. */
export declare function same<A, B>(proof: Mutual<A, B>): void;
