namespace ReliabilityDsl.Scenarios;

/// <summary>Draws state vectors in several ways, since uniformly random states leave a large plant with nothing that works.</summary>
internal sealed class ScenarioSampler(ScenarioSpace space)
{
    private const int MostOfAFew = 4, Neighbourhood = 6;

    private readonly Lazy<double[][]> longRun = new(() => LongRun(space));

    public int[] Next(Random random) => space.Changeable.Length == 0 ? new int[space.Count] : random.Next(10) switch
    {
        < 2 => Few(random, space.Changeable),
        < 4 => Few(random, Neighbours(random)),
        < 6 => AtAnEdge(random),
        < 8 => Degrade(random, Shuffled(random, space.Changeable).Take(AnyScale(random))),
        8 => Array.ConvertAll(longRun.Value, probabilities => Pick(random, probabilities)),
        _ => Array.ConvertAll(space.States, states => random.Next(states.Length)),
    };

    // With no structure there is no diagram to build.
    private static double[][] LongRun(ScenarioSpace space)
    {
        var probabilities = Array.ConvertAll(space.States, states => new double[states.Length]);
        foreach (var row in Model.Create(space.Model.Components, _ => 0).Analyze(Measure.StateProbability))
        {
            probabilities[space.PlaceOf(row.Component!)][space.GradeOf(row.Component!, row.State!)] = row.Value;
        }

        return probabilities;
    }

    private static int Pick(Random random, double[] probabilities)
    {
        var (grade, left) = (probabilities.Length - 1, random.NextDouble());
        while (grade > 0 && (left -= probabilities[grade]) >= 0)
        {
            grade--;
        }

        return grade;
    }

    private static int[] Shuffled(Random random, int[] places)
    {
        int[] order = [.. places];
        random.Shuffle(order);
        return order;
    }

    private int[] Few(Random random, int[] places) => Degrade(random, Shuffled(random, places).Take(random.Next(MostOfAFew + 1)));

    // Components that back each other up tend to be declared together.
    private int[] Neighbours(Random random)
    {
        var first = random.Next(1 - Neighbourhood, space.Changeable.Length);
        return [.. space.Changeable.Take(Math.Max(first, 0)..(first + Neighbourhood))];
    }

    // Uniform in its logarithm: from 1 to 10 is as likely as from 10 to 100.
    private int AnyScale(Random random) => (int)Math.Pow(space.Changeable.Length + 1, random.NextDouble());

    // Components degrade in a random order. Bisection finds the one that brings the system down to some level, and that one moves to
    // the front. A few rounds leave a minimal cut if it is small, and otherwise a cut in which the first component is critical.
    private int[] AtAnEdge(Random random)
    {
        var order = Shuffled(random, space.Changeable);
        var last = Degrade(random, order);
        int[] After(int steps) => ScenarioSpace.With(last, order.AsSpan(steps), 0);

        var enough = random.Next(3) switch { 0 => AnyScale(random), 1 => random.Next(order.Length + 1), _ => order.Length };
        var level = space.Value(After(enough));
        for (var needed = 0; needed < enough && needed <= MostOfAFew; needed++)
        {
            for (var tooFew = needed - 1; enough - tooFew > 1;)
            {
                var middle = (tooFew + enough) / 2;
                (tooFew, enough) = space.Value(After(middle)) <= level ? (tooFew, middle) : (middle, enough);
            }

            if (enough > needed)
            {
                (order[needed], order[enough - 1]) = (order[enough - 1], order[needed]);
            }
        }

        return ScenarioSpace.With(After(enough), order.AsSpan(0, random.Next(2)), 0);
    }

    // Half go to their worst, which one of many states would seldom be.
    private int[] Degrade(Random random, IEnumerable<int> places)
    {
        var grades = new int[space.Count];
        foreach (var place in places)
        {
            var count = space.States[place].Length;
            grades[place] = random.Next(2) == 0 ? count - 1 : random.Next(1, count);
        }

        return grades;
    }
}
