// SPDX-License-Identifier: GPL-2.0-only

#include "../../helper/program/studies.h"
#include "../support/program.h"

#include <cmath>

namespace ns3::streaming::test
{

namespace
{

const std::string SWEEP =
    " --network=ideal --sweep='cache=lazy,hyper;cacheSize=10%,20%,30%' --runs=5 ";

} // namespace

using Sweeps = ProgramTest;

TEST_F(Sweeps, GiveARowARunAndARowAPoint)
{
    Sim(SWEEP + "--jobs=2 --out=o");
    const std::vector<CsvRow> runs = ReadCsv("o/runs.csv");
    const std::vector<CsvRow> study = ReadCsv("o/study.csv");
    ASSERT_EQ(runs.size(), 30U);
    ASSERT_EQ(study.size(), 6U);
    for (std::size_t point = 0; point < 6; ++point)
    {
        double sum = 0;
        double squares = 0;
        for (std::size_t run = 0; run < 5; ++run)
        {
            const CsvRow& row = runs[5 * point + run];
            EXPECT_EQ(row.at("cacheSize"), study[point].at("cacheSize"));
            // Every point sees one workload in a run, and another in the next.
            EXPECT_EQ(row.at("viewed_bytes"), runs[run].at("viewed_bytes"));
            EXPECT_NE(row.at("viewed_bytes"), runs[(run + 1) % 5].at("viewed_bytes"));
            sum += std::stod(row.at("byte_hit_ratio"));
            squares += std::pow(std::stod(row.at("byte_hit_ratio")), 2);
        }
        EXPECT_NEAR(std::stod(study[point].at("byte_hit_ratio_mean")), sum / 5, 1e-8);
        EXPECT_NEAR(std::stod(study[point].at("byte_hit_ratio_ci95")),
                    2.776445 * std::sqrt((squares - sum * sum / 5) / 4 / 5),
                    1e-6);
    }
    Sim("--network=ideal --cache=hyper --cacheSize=30% --RngRun=5 --out=single");
    EXPECT_EQ(ReadCsv("single/summary.csv").at(0).at("backbone_bytes"),
              runs.back().at("backbone_bytes"));
    EXPECT_TRUE(Contains(Read("o/plots/backbone_saving.svg"), "offline bound"));
}

TEST_F(Sweeps, SLOW_ResumeAfterAKillWithTheSameFiles)
{
    const std::string flags = " --sessions=6 --sweep='sharing=unicast,optimal' --runs=4 ";
    Sim(flags + "--out=whole");
    Shell("sim" + flags +
          "--out=o & until [ -e o/jobs/2.csv ]; do sleep 0.01; done; kill -9 $!; wait; echo "
          ">o/jobs/2.csv; touch -d 2001-01-01 o/jobs/1.csv");
    EXPECT_FALSE(std::filesystem::exists(m_folder / "o/study.csv"));
    EXPECT_TRUE(Contains(Sim(flags + "--out=o --jobs=2").err, "of 8 runs are done already"));
    EXPECT_EQ(Shell("diff -r -x jobs whole o && [ $(date -r o/jobs/1.csv +%Y) = 2001 ]").status, 0);
}

TEST_F(Sweeps, ReportAFailedPointAndGoOn)
{
    Write("good.csv", "time,object,duration\n0,a,10\n");
    const Outcome outcome = Shell("sim --network=ideal --sweep=trace=missing.csv,good.csv --out=o");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(
        Contains(outcome.err, "failed: trace=missing.csv run 1: missing.csv: cannot open it"));
    EXPECT_EQ(ReadCsv("o/runs.csv").size(), 1U);
    EXPECT_EQ(ReadCsv("o/study.csv").at(0).at("runs"), "0");
}

TEST_F(Sweeps, RefuseToMixSettingsButTakeMoreRuns)
{
    Sim(SWEEP + "--out=o");
    const std::string before = Read("o/runs.csv");
    ExpectRefusal(SWEEP + "--skew=1 --out=o",
                  "o holds results of different settings (there: skew=0.8; now: skew=1)");
    ExpectRefusal("--network=ideal --out=o", "holds a sweep");
    ExpectRefusal("--sweep=cache=lazy,best --out=p", "unknown cache scheme 'best'");
    ExpectRefusal("--sweep=cache=lazy --cache=lru --out=p",
                  "--cache is set, but the sweep varies it");
    EXPECT_EQ(Read("o/runs.csv"), before);
    EXPECT_TRUE(Contains(Sim("--config=o/config.txt --runs=6 --out=o").err,
                         "30 of 36 runs are done already"));
    Sim("--network=ideal --sweep=cache=lazy,hyper --sweep=cacheSize=10%,20%,30% --out=o --merge");
    EXPECT_EQ(ReadCsv("o/runs.csv").size(), 36U);
}

TEST_F(Sweeps, SLOW_RunThroughGnuParallelOrASlurmArray)
{
    Sim(SWEEP + "--out=here");
    const std::string folder = "\"it's \\$here\"";
    EXPECT_EQ(
        Shell("sim" + SWEEP + "--out=" + folder + " --printJobs=parallel | HOME=$PWD parallel -j2")
            .status,
        0);
    EXPECT_EQ(Shell("sim --config=" + folder + "/config.txt --out=" + folder +
                    " --merge && diff -r here " + folder)
                  .status,
              0);

    Sim(SWEEP + "--out=array --printJobs=slurm >array.sh");
    EXPECT_TRUE(Contains(Read("array.sh"), "#SBATCH --array=1-30\n"));
    EXPECT_EQ(Shell("sim" + SWEEP + "--out=array --merge").status, 1);
    Shell("for i in $(seq 30); do SLURM_ARRAY_TASK_ID=$i sh array.sh; done");
    EXPECT_EQ(Shell("sim" + SWEEP + "--out=array --merge && diff -r here array").status, 0);
}

TEST_F(Sweeps, VaryAttributesTogetherAndPlotTheClosedForm)
{
    Sim("--network=ideal --watching=complete --objects=1 --viewings=5000 --cache=none --out=o "
        "--sweep='sharing+ns3::streaming::BatchingSharing::Window=batching+3s,batching+9s'");
    // With a request every 3 s, a window holds 1 + 1 or 1 + 3 of them.
    const std::vector<CsvRow> study = ReadCsv("o/study.csv");
    for (const char* column : {"backbone_saving_mean", "model_saving_mean"})
    {
        EXPECT_NEAR(std::stod(study.at(0).at(column)), 0.5, 0.02);
        EXPECT_NEAR(std::stod(study.at(1).at(column)), 0.75, 0.02);
    }
    EXPECT_TRUE(Contains(Read("o/plots/backbone_saving.svg"), "closed form"));
}

TEST_F(Sweeps, KeepVariedValuesAsTextInPlots)
{
    for (const char* name : {"`touch hit`.csv", "<b>\".csv"})
    {
        Write(name, "time,object,duration\n0,a,10\n");
    }
    Sim("--network=ideal --sweep='trace=`touch hit`.csv,<b>\".csv;cacheSize=0,100%' --out=o");
    EXPECT_FALSE(std::filesystem::exists(m_folder / "o/plots/hit"));
    EXPECT_TRUE(Contains(Read("o/report.html"), "<svg"));
    EXPECT_FALSE(Contains(Read("o/report.html"), "<b>"));
    Sim("--network=ideal --sweep=cacheSize=10%,1GB --out=p");
    EXPECT_TRUE(Contains(Read("p/plots/backbone_saving.svg"), ">10%<"));
}

TEST_F(Sweeps, SLOW_EveryStudyRunsWhenShortened)
{
    Shell("(echo from,to,rate_mbps,delay_ms; seq -f 0,%g,100,1 16) >star.csv");
    for (const Study& study : GetStudies())
    {
        if (study.name == "abr-links")
        {
            continue; // It has one viewing, and a test of its own.
        }
        const std::string place = " --out=" + study.name;
        Sim("--study=" + study.name + (study.name == "map-split" ? " --map=star.csv" : "") +
            " --sessions=3 --warmup=0s --runs=1 --printJobs=parallel" + place);
        const std::string last = std::to_string(study.MakeExperiment().GetPointCount());
        Sim("--config=" + study.name + "/config.txt --job=" + last + place);
        EXPECT_EQ(ReadCsv(study.name + "/jobs/" + last + ".csv").at(0).at("sessions"), "3")
            << study.name;
    }
}

TEST_F(Sweeps, PlotNoBoundThatOnlySomeRunsHave)
{
    const std::string flags =
        "--network=ideal --viewings=20 --sweep=cache=lru,lazy --runs=2 --out=o";
    Sim(flags);
    Shell("sed -i s/offline_bound/other/ o/jobs/1.csv");
    Sim(flags + " --merge");
    const std::vector<CsvRow> study = ReadCsv("o/study.csv");
    EXPECT_EQ(study.at(0).at("offline_bound_mean"), "");
    EXPECT_NE(study.at(1).at("offline_bound_mean"), "");
}

TEST_F(Sweeps, OfAnEarlierReleaseMergeButTakeNoNewRuns)
{
    Shell("cp -r '" SOURCE_FOLDER "/test/program/format-1/sweep' stored && cp -r stored o && "
          "rm o/runs.csv o/study.csv");
    const std::string flags =
        "--network=ideal --viewings=20 --sweep=cache=lru,exponential --out=o ";
    for (const std::string& way :
         {flags + "--runs=2", std::string("--config=o/config.txt --out=o")})
    {
        EXPECT_TRUE(Contains(Sim(way + " --merge").err, "is from streaming-proxy 0.1.0"));
        EXPECT_TRUE(Contains(Read("o/report.html"), "runs are from streaming-proxy 0.1.0"));
        for (const char* file : {"config.txt", "runs.csv", "study.csv"})
        {
            EXPECT_EQ(Read("o/" + std::string(file)), Read("stored/" + std::string(file))) << file;
        }
    }
    const auto expectNoNewRun = [&](const std::string& more) {
        const Outcome outcome = Shell("sim " + flags + more);
        EXPECT_EQ(outcome.status, 2) << more;
        EXPECT_TRUE(Contains(outcome.err, "o holds runs of streaming-proxy 0.1.0")) << more;
    };
    expectNoNewRun("--runs=3");
    Shell("rm o/jobs/4.csv");
    for (const char* more : {"--runs=2", "--runs=2 --job=4", "--runs=2 --printJobs=slurm"})
    {
        expectNoNewRun(more);
    }
    EXPECT_EQ(Shell("ls o/jobs && cmp o/config.txt stored/config.txt").out,
              "1.csv\n2.csv\n3.csv\n");

    // In another folder, its settings run anew.
    Sim("--config=stored/config.txt --out=anew");
    EXPECT_FALSE(Contains(Read("anew/config.txt") + Read("anew/report.html"), "0.1.0"));
    EXPECT_EQ(ReadCsv("anew/runs.csv").size(), 4U);
}

} // namespace ns3::streaming::test
