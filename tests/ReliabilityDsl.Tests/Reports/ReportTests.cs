using System.Globalization;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Reports;
using ReliabilityDsl.Reports.Sections;
using ReliabilityDsl.Tests.FaultTrees;
using static ReliabilityDsl.Tests.Reports.ReportPage;

namespace ReliabilityDsl.Tests.Reports;

public class ReportTests
{
    private static readonly Lazy<string> PipesReport =
        new(() => Generate(Pipes, "--levels 3,1 --at 50 --seed 7 --vary repair=10,30"));

    [Fact]
    public void Report_FlowNetwork_HasResultsAndModel()
    {
        var page = PipesReport.Value;
        AssertContains(page, "summary", "Availability 0.729", "delivers 3 or more", "about 99 days a year");
        AssertContains(page, "summary", "Mean output 2.43", "1 main 0.99", "Who causes the loss");
        AssertContains(page, "summary", "Confirmed by simulation");
        AssertContains(page, "demand", "1 0.891 0.109", "3 0.729 0.271 30 11.1523");
        AssertContains(page, "states", "main, left and right", "up value 1 prob. 0.9", "90 exponential");
        AssertContains(page, "formulas", "≈ 0.729", "≈ 2.43");
        AssertContains(page, "verdict", "Agreement in all", "200 runs", "seed 7");
        AssertContains(page, "model", "repair = 10", "Seed 7", $"rel {ProductVersion.Text}");
        AssertContains(page, "model", "system flow = maxflow(pipes, S, T)");
    }

    [Fact]
    public void Curves_MatchClosedFormAndLieInConfidenceBand()
    {
        var line = Charts(PipesReport.Value, "time")["availability"].Line();
        static double Exact(double time) => Math.Pow(0.9 + 0.1 * Math.Exp(-time / 9), 3);

        Assert.Equal(Enumerable.Range(0, 51).Select(time => (double)time), line.Numbers("x"));
        Assert.All(
            line.Numbers("x").Zip(line.Numbers("y")), point => Assert.Equal(Exact(point.First), point.Second, 1e-9));
        var low = line.GetProperty("band").Numbers("low")[^1];
        var high = line.GetProperty("band").Numbers("high")[^1];
        var error = Math.Sqrt(Exact(50) * (1 - Exact(50)) / 200);
        Assert.InRange(high - low, 2 * error, 6 * error);
        Assert.Equal(Exact(50), (low + high) / 2, 4 * error);
        var reliability = Charts(PipesReport.Value, "time")["reliability"].Line();
        Assert.Equal(Math.Exp(-50.0 / 30), reliability.Numbers("y")[^1], 1e-9);
    }

    [Fact]
    public void Curves_FixedTimes_WarnOfSteps()
    {
        var page = Generate("component a : binary(up = fixed(9), down = fixed(1)); system = a");
        AssertContains(page, "time", "fall between two time points");
        Assert.DoesNotContain("fall between", SectionText(PipesReport.Value, "time"), StringComparison.Ordinal);
    }

    [Fact]
    public void Sweep_IsPlotted()
    {
        var line = Charts(PipesReport.Value, "sweep")["availability"].Line();
        Assert.Equal(["at repair = 10: 0.729", "at repair = 30: 0.421875"], line.Texts("hovers"));
    }

    [Fact]
    public void HeatMap_Cells_MatchRowAndColumnNames()
    {
        var map = Charts(PipesReport.Value, "sojourn")["b1"];
        var cells = map.Numbers("row").Zip(map.Numbers("column"), map.Numbers("values"))
            .ToDictionary(
                cell => (map.Texts("rows")[(int)cell.First], map.Texts("columns")[(int)cell.Second]),
                cell => cell.Third);
        Assert.Equal(-0.891 / 100, cells[("main · down", "1")], 1e-12);
        Assert.Equal((0.9 - 0.891) / 100, cells[("left · up", "1")], 1e-12);
    }

    [Fact]
    public void MainLevel_NotGiven_IsHighestWithNinetyPercentAvailability() => AssertContains(
        Generate("component x[1..3] : binary(p = 0.9)\nsystem = sum(x)"),
        "summary",
        "Availability 0.972",
        "delivers 2 or more");

    [Fact]
    public void Sections_OnlyProbabilities_ExplainWhatIsMissing()
    {
        var page = Generate("component a, b : binary(p = 0.9)\nsystem = a and b");
        Assert.All(["states", "sojourn", "time"], section => AssertContains(page, section, "only probabilities"));
        Assert.Equal(["b2-scaled", "b1-scaled"], Charts(page, "sojourn").Keys);
    }

    [Theory]
    [InlineData("1e-4", "Availability 0.99999999 ")]
    [InlineData("1e-10", "Availability 1 - 1e-20 ")]
    public void Availability_NearOne_IsNotRoundedAndIsConfirmed(string q, string expected)
    {
        var page = Generate($"component a, b : binary(q = {q})\nsystem = a or b");
        AssertContains(page, "summary", expected, "Confirmed by simulation");
        AssertContains(page, "verdict", expected["Availability".Length..]);
    }

    [Fact]
    public void Availability_NeverObserved_IsNotConfirmed() =>
        AssertContains(Generate("component a, b : binary(p = 1e-5)\nsystem = a and b"), "summary", "too rare");

    [Fact]
    public void Summary_NonRepairableSystem_ShowsLifetimeMeasures()
    {
        var page = Generate("component a : binary(mttf = 100)\ncomponent b : binary(mttf = 400)\nsystem = a and b");
        AssertContains(page, "summary", "Mean time to failure 80 ", "at time 20", "Availability 0.778801");
        AssertContains(page, "summary", "1 a 0.8 2 b 0.2");
        Assert.All(
            ["sojourn", "formulas"],
            section => AssertContains(page, section, "but this report shows the system at time 20"));
    }

    [Fact]
    public void Curves_RunInPeriod_ShowReliabilityApartFromAvailability()
    {
        var page = Generate(
            "component a { state 1 for exponential(rate = 1); state 2 for exponential(rate = 1); state 0 }; system = a",
            "--levels 2 --at 1");
        Assert.Equal(Math.Exp(-1), Charts(page, "time")["availability"].Line().Numbers("y")[^1], 1e-9);
        Assert.Equal(0, Charts(page, "time")["reliability"].Line().Numbers("y")[^1]);
    }

    [Fact]
    public void Summary_NegativeCriticality_IsLeftOutOfRanking()
    {
        var page = Generate(
            "component a : binary(p = 0.9); component alarm : binary(p = 0.01); system = a and not alarm");
        var gains = SectionText(page, "summary").Split("improvement helps most")[1];
        Assert.Contains("1 a 0.908257", gains, StringComparison.Ordinal);
        Assert.DoesNotContain("alarm", gains, StringComparison.Ordinal);
    }

    [Fact]
    public void Summary_RepairableFaultTree_UsesMissionTime() => AssertContains(
        Generate(Mef.Single(Mef.Op("GLM", 0, 0.1, 0.3, Mef.Now)), "--at 1"),
        "summary",
        "Unavailability 0.08242 ",
        "after 1 hour");

    [Fact]
    public void Report_ComponentsOfAnotherSystem_AreIgnored()
    {
        var page = Generate("""
            component a, b : binary(mttf = 100)
            component c : binary(mttf = 1, mttr = 1)
            system one = a * b
            system two = c
            """);
        AssertContains(page, "summary", "2 components", "Mean time to failure 50 ", "1= a 0.5 1= b 0.5");
        Assert.Equal(["a", "b"], Charts(page, "importance")["raw"].Texts("labels"));
    }

    [Fact]
    public void Report_Sampled_ShowsStandardErrors()
    {
        var run = Run(Pipes, "--method sample --measures birnbaum").Succeeds();
        AssertContains(run.Output, "summary", "estimated from 200 samples", " ± 0.0", "Not checked");
        Assert.All(["formulas", "verdict"], section => AssertContains(run.Output, section, "values are sampled"));
        var band = Charts(run.Output, "time")["availability"].Line().GetProperty("band");
        Assert.DoesNotContain(double.NaN, band.Numbers("low"));
        var bars = Charts(run.Output, "importance")["birnbaum"];
        Assert.All(bars.Texts("texts"), text => Assert.Contains("±", text, StringComparison.Ordinal));
    }

    [Fact]
    public void Report_LargeModel_ShowsTopComponentsWithNotes()
    {
        var page = Generate(
            "component x[1..9999] : binary(q = 1e-6)\ncomponent weak : binary(q = 0.1)\nsystem = min(x, weak)");
        Assert.Equal("weak", Charts(page, "importance")["criticality"].Texts("labels")[0]);
        AssertContains(page, "importance", "top 12 of 10,000 components");
        AssertContains(page, "structure", "weak", "9,995 others");
        AssertContains(page, "formulas", "too long");
        Assert.InRange(page.IndexOf("</main>", StringComparison.Ordinal), 1, 100_000);
    }

    [Fact]
    public void DemandTable_ManyLevels_ShowsThoseWhereAvailabilityFalls()
    {
        var page = Generate("component x[1..500] : binary(p = 0.5)\nsystem = sum(x)", "--measures birnbaum");
        AssertContains(page, "demand", "a selection of the levels", " 250 0.517832 ");
        Assert.InRange(Charts(page, "demand")["availability"].Line().Numbers("x").Length, 200, 400);
    }

    [Fact]
    public void Structure_FaultTree_ShowsGatesOfSourceFile()
    {
        static string Event(string name) =>
            $"<define-basic-event name='{name}'><float value='0.1'/></define-basic-event>";

        var page = Generate($"""
            <opsa-mef><define-fault-tree name='plant'>
            <define-gate name='dry'><or><gate name='pumps'/><basic-event name='tank'/></or></define-gate>
            <define-gate name='pumps'><and><basic-event name='a'/><basic-event name='b'/></and></define-gate>
            {Event("a")}{Event("b")}{Event("tank")}</define-fault-tree></opsa-mef>
            """);
        AssertContains(page, "summary", "Unavailability 0.109 The probability that the top event has occurred");
        AssertContains(page, "structure", "dry OR", "pumps AND", "tank 0.99");
    }

    [Fact]
    public void Verification_Disagreement_GivesBadgeAndWarning()
    {
        var model = Model.Parse("component a : binary(p = 0.5); system = a");
        var agreeing = model.Verify(new Query(Measure.Availability), new SimulationOptions { Runs = 1000 });
        var verdict = VerificationVerdict.FromResults(
            [agreeing[0].Computed with { Value = 0.9 }], [agreeing[0].Simulated], _ => null);
        var verification = new Verification(model, agreeing.ResolvedQuery, verdict, agreeing.Simulation, []);
        var badge = VerificationSection.RenderBadge(verification).ToString();
        Assert.Contains("Simulation disagrees", badge, StringComparison.Ordinal);
        var warning = Assert.Single(VerificationSection.GetWarnings(verification));
        Assert.Contains("DISAGREEMENT", warning.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("system = 3")]
    [InlineData("component a : binary(mttf = 5, mttr = 1)\nsystem = a - a")]
    [InlineData("component a : binary(mttf = 5)\nsystem = not a")]
    [InlineData("""
        component a : binary(p = 1)
        component b : binary(p = 1)
        system = if a > b then a / 3 else mod(a + b, 2) - b
        """)]
    [InlineData("""
        component a { state 1; state 0; 1 -> 1 after exponential(rate = 1); 1 -> 0 after exponential(rate = 3) }
        system = a
        """)]
    [InlineData("""
        component e : binary(p = 0.9)
        network n { for i in 1..40 { v[i] -- v[i + 1] : e } }
        system = maxflow(n, v[1], v[41])
        """)]
    public void Structure_DegenerateModel_IsDrawn(string model)
    {
        var page = Generate(model);
        Assert.Contains("<svg", SectionHtml(page, "structure"), StringComparison.Ordinal);
        var content = page[..page.IndexOf("</main>", StringComparison.Ordinal)];
        Assert.DoesNotContain("NaN", content, StringComparison.Ordinal);
    }

    [Fact]
    public void TimeBudget_TimeoutGivesNoteButCancellationThrows()
    {
        var notes = new List<Diagnostic>();
        var options = new AnalysisOptions { MaxSeconds = 0.01 };
        using var budget = new SectionTimeBudget("Curves", options, new ProgressAndCancellation(null, default), notes);
        var result = budget.Try<string>(progress =>
        {
            progress.Cancellation.WaitHandle.WaitOne();
            throw new OperationCanceledException(progress.Cancellation);
        });
        var html = result.Render("The curve", text => $"{text}").ToString();
        Assert.Contains("time limit of 0.01 s", html, StringComparison.Ordinal);
        Assert.Contains("'Curves' is not complete", Assert.Single(notes).Message, StringComparison.Ordinal);
        Assert.ThrowsAny<OperationCanceledException>(
            () => Model.Parse(Pipes).Report(cancellation: new CancellationToken(true)));
    }

    [Fact]
    public void Report_OtherCulture_IsIdentical()
    {
        var a = Component.Binary("a", 0.9);
        var b = Component.Binary("b", 0.5);
        var options = new ReportOptions { Analysis = new() { MaxSeconds = 900, Sampling = new() { Runs = 200 } } };
        string Page() => Model.Create([a, b], x => x[a] + x[b]).Report(options).Html;

        var expected = Page();
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        culture.NumberFormat.NegativeSign = "~";
        CultureInfo.CurrentCulture = culture;
        Assert.Equal(expected, Page());
        AssertContains(expected, "model", "built in code");
    }

    [Theory]
    [InlineData("--measures b1", "report does not compute b1")]
    [InlineData("--vary mend=1,2", "mend")]
    [InlineData("--vary repair=1:3000:1", "at most 2,000 points")]
    [InlineData("--at=-1", "negative")]
    public void Report_InvalidFlags_Fails(string flags, string phrase) =>
        Run(Pipes, flags).Fails(ExitCode.InvalidCommandLine, phrase);

    [Fact]
    public void Report_NoOutputFileOrMeasureNotApplicable_Fails()
    {
        Rel.Run("report -", Pipes).Fails(ExitCode.InvalidCommandLine, "-o FILE");
        Run(Pipes, "--measures natvig").Fails(ExitCode.InvalidInput, "natvig has no meaning here");
    }
}
