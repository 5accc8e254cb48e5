/// Calls the public API from F#. A new overload can make such a call ambiguous, and this file then fails to compile.
module ReliabilityDsl.Symbolic.Tests.PublicApiTests

// Numbers are converted implicitly, as in a user's script.
#nowarn "3391"

open ReliabilityDsl
open Xunit

[<Fact>]
let ``Distributions_FromNumbers_HaveTheirMeans`` () : unit =
    let fixedTime time = Distribution.Fixed time

    let distributions =
        [
            fixedTime (Rational.Parse "2")
            Distribution.Fixed(2.0)
            Distribution.ExponentialWithMean(2.0)
            Distribution.ExponentialWithRate(0.5)
            Distribution.Weibull(1.0, 2.0)
            Distribution.Gamma(4.0, 0.5)
            Distribution.Lognormal(2.0, 1.0)
            Distribution.Uniform(1.0, 3.0)
            Distribution.Triangular(1.0, 2.0, 3.0)
        ]

    Assert.All(distributions, fun distribution -> Assert.Equal(2.0, distribution.Mean, 12))

[<Fact>]
let ``Components_FromNumbersAndParameters_HaveTheirProbabilities`` () : unit =
    let repair = ModelParameter("repair", 1.0)

    let components =
        [
            Component.Binary("a", 0.9)
            Component.WithProbabilities("b", struct ("up", 1, 0.5), struct ("down", 0, 0.5))
            ComponentExtensions.Binary("c", ModelParameter("p", 0.2))
            Component
                .Binary("d", Distribution.Fixed(3.0), DistributionExtensions.Fixed(repair))
                .WithTransitionWhen("up", StateFormula.Constant(0), struct ("down", 0.5), struct ("up", 0.5))
        ]

    let model = Model.Create(components, fun x -> Phi.Product(x[0], x[1], x[2]))
    Assert.Equal(0.09, model.Analyze(Measure.Mean).Get(Measure.Mean).Value, 12)
    Assert.Equal<string>([ "p"; "repair" ], Seq.sort model.Parameters.Keys)
