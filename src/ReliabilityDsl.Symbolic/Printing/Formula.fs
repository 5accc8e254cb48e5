namespace ReliabilityDsl.Symbolic

open System.Numerics
open ReliabilityDsl

/// The syntax tree of a printed formula. Unlike a term, it has flat sums and products, and no shared subtrees.
[<RequireQualifiedAccess>]
type internal Formula =
    | Integer of BigInteger
    | Name of FormulaName
    /// Each summand is paired with a flag that is true if it is subtracted.
    | Sum of (bool * Formula) list
    /// A quotient of two products. With an empty denominator, it is a plain product.
    | Fraction of numerator: Formula list * denominator: Formula list
    | Power of Formula * int

/// Converts terms to formulas.
module internal Formula =
    /// Creates a sum that starts with a positive summand if it has one. It writes −(a − b)/c as (b − a)/c.
    let rec private createSum (summands: (bool * Formula) list) =
        let isDifference factor =
            match factor with
            | Formula.Sum((false, first) :: rest) -> not first.IsInteger && List.exists fst rest
            | _ -> false

        let negateSum factor =
            match factor with
            | Formula.Sum inner -> createSum [ for isNegative, summand in inner -> not isNegative, summand ]
            | _ -> factor

        match summands with
        | [ false, only ] -> only
        | [ true, Formula.Fraction(numerator, denominator) ] when List.exists isDifference numerator ->
            let index = List.findIndex isDifference numerator
            Formula.Fraction(List.updateAt index (negateSum numerator[index]) numerator, denominator)
        | _ ->
            let first = summands |> List.tryFindIndex (fst >> not) |> Option.defaultValue 0
            Formula.Sum(summands[first] :: List.removeAt first summands)

    let private createFraction (numerator: Formula list) (denominator: Formula list) =
        match numerator, denominator with
        | [], [] -> Formula.Integer BigInteger.One
        | [ only ], [] -> only
        | [], _ -> Formula.Fraction([ Formula.Integer BigInteger.One ], denominator)
        | _ -> Formula.Fraction(numerator, denominator)

    /// Converts a term, down to the subterms that have names. The root itself is written in full even if it has a name.
    let ofTerm (tryGetName: Term -> FormulaName option) (root: Term) : Formula =
        /// Returns None for a term that is written as its name.
        let visibleNode (term: Term) =
            match tryGetName term with
            | Some _ when term <> root -> None
            | _ -> Some term.Node

        let rec collectSummands isNegative (term: Term) rest =
            match visibleNode term with
            | Some(Add(a, b)) -> collectSummands isNegative a (collectSummands isNegative b rest)
            | Some(Negate a) -> collectSummands (not isNegative) a rest
            | _ -> (isNegative, term) :: rest

        let rec collectFactors exponent (term: Term) rest =
            match visibleNode term with
            | Some(Multiply(a, b)) -> collectFactors exponent a (collectFactors exponent b rest)
            | Some(Divide(a, b)) -> collectFactors exponent a (collectFactors -exponent b rest)
            | Some(Power(a, n)) -> collectFactors (exponent * n) a rest
            | _ -> (term, exponent) :: rest

        let rec convert (term: Term) =
            match visibleNode term with
            | None
            | Some(Symbol _) -> Formula.Name (tryGetName term).Value
            | Some(Add _ | Negate _) ->
                collectSummands false term []
                |> List.countBy id
                |> List.map (fun ((isNegative, summand), count) -> isNegative, convertProduct (rational count) summand)
                |> createSum
            | _ -> convertProduct Rational.One term

        and convertProduct (multiplier: Rational) (term: Term) =
            // A zero in the denominator cannot be part of the coefficient, so it stays a factor.
            let isCoefficient (factor: Term, exponent) =
                factor.Node.IsNumber && (exponent > 0 || not factor.IsZero)

            let numbers, others = collectFactors 1 term [] |> List.partition isCoefficient

            let coefficient =
                (multiplier, numbers)
                ||> List.fold (fun total (factor, exponent) ->
                    match factor with
                    | Constant value -> total * value.Pow(bigint exponent)
                    | _ -> total)

            let positive = others |> List.filter (fun (_, exponent) -> exponent > 0)
            let negative = others |> List.filter (fun (_, exponent) -> exponent < 0)

            createFraction
                (convertFactors coefficient.Numerator positive)
                (convertFactors coefficient.Denominator negative)

        /// The integer comes first and the sums in parentheses come last. Equal factors become a power.
        and convertFactors (integer: BigInteger) (factors: (Term * int) list) =
            let order (factor: Term, _) =
                (visibleNode factor |> Option.exists _.IsAdd), factor.Id

            [
                if not integer.IsOne then
                    Formula.Integer integer
                for factor, group in factors |> List.groupBy fst |> List.sortBy order do
                    match abs (List.sumBy snd group) with
                    | 1 -> convert factor
                    | exponent -> Formula.Power(convert factor, exponent)
            ]

        convert root

    /// Counts the names and numbers in a formula.
    let rec length (formula: Formula) : int =
        match formula with
        | Formula.Integer _
        | Formula.Name _ -> 1
        | Formula.Sum summands -> List.sumBy (snd >> length) summands
        | Formula.Fraction(numerator, denominator) -> List.sumBy length numerator + List.sumBy length denominator
        | Formula.Power(basis, _) -> length basis
