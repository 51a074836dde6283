// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/map-file.h"
#include "../fuzz/targets.h"
#include "../support/program.h"

#include <random>

namespace ns3::streaming::test
{

namespace
{

// Along the equator a degree is 2π · 6,371 km / 360 = 111.195 km.
const std::string EQUATOR = R"(# made up
graph [
  label "Equator"
  multigraph 1
  node [ id 0 label "West" Latitude 0 Longitude -4.0 graphics [ x 1 y 2 ] ]
  node [ id 1 label "Le&#243;n &amp; Co" Latitude 0.0 Longitude 6 ]
  node [ id 7 label "Twin" Latitude 0 Longitude 6 ]
  node [ id 8 label "Twin" ]
  edge [ source 0 target 1 LinkSpeedRaw 622000000.0 ]
  edge [ source 1 target 7 LinkSpeedRaw "10000000000" ]
  edge [ source 7 target 8 ]
  edge [ source 8 target 8 LinkSpeedRaw 1.E+9 ]
]
)";

NetworkMap
ParseText(const std::string& text, double rate = 0, std::string* warnings = nullptr)
{
    std::ostringstream out;
    NetworkMap map = ParseMap(text, "map", rate, {}, out);
    if (warnings)
    {
        *warnings = out.str();
    }
    return map;
}

} // namespace

TEST(MapFile, GivesGmlLinksTheirRatesAndTheDelayOfTheirDistance)
{
    std::string warnings;
    const NetworkMap map = ParseText(EQUATOR, 5e6, &warnings);
    ASSERT_EQ(map.links.size(), 3U);
    EXPECT_EQ(map.links[0].rate, 622e6);
    EXPECT_NEAR(map.links[0].delay, 1111.95 * 5e-6, 1e-7);
    EXPECT_EQ(map.links[1].rate, 10e9);
    EXPECT_EQ(map.links[1].delay, 1e-4);
    EXPECT_EQ(map.links[2].rate, 5e6);
    EXPECT_EQ(map.links[2].delay, 1e-3);
    EXPECT_TRUE(Contains(warnings, "1 of 3 links have an end without Latitude"));
    EXPECT_TRUE(Contains(warnings, "to itself"));
}

TEST(MapFile, MeasuresAlongTheGreatCircle)
{
    // From 60° north over the pole to 60° north is a sixth of the way round.
    const NetworkMap map = ParseText("graph [ node [ id 0 Latitude 60 Longitude 10 ] node [ id 1 "
                                     "Latitude 60 Longitude -170 ] edge [ source 0 target 1 ] ]",
                                     1e6);
    EXPECT_NEAR(map.links.at(0).delay, 60 * 111.195 * 5e-6, 1e-6);
}

TEST(MapFile, FindsNodesByLabelOrIdAndTellsTwinsApart)
{
    const NetworkMap map = ParseText(EQUATOR, 5e6);
    EXPECT_EQ(map.Find("León & Co"), 1U);
    EXPECT_EQ(map.Find("7"), 2U);
    EXPECT_EQ(map.Find("Twin#8"), 3U);
    EXPECT_TRUE(Contains(GetError([&] { map.Find("Twin"); }), "West, León & Co, Twin#7, Twin#8"));
}

TEST(MapFile, ReadsATableInItsHeadingsUnits)
{
    for (const char* text :
         {"from,to,rate_mbps,delay_ms\na,b,2.5,4\nb,c,,0.5\n",
          "Source;Target;Latency (us);Bandwidth (kbit/s)\na;b;4000;2500\nb;c;500;\n"})
    {
        const NetworkMap map = ParseText(text, 7e6);
        ASSERT_EQ(map.links.size(), 2U) << text;
        EXPECT_EQ(map.links[0].rate, 2.5e6);
        EXPECT_EQ(map.links[0].delay, 0.004);
        EXPECT_EQ(map.links[1].rate, 7e6);
        EXPECT_EQ(map.links[1].delay, 0.0005);
        EXPECT_EQ(map.nodes.at(map.links[1].from).name, "b");
    }
}

TEST(MapFile, AsksAboutNamesThatDifferOnlyInCase)
{
    std::string warnings;
    EXPECT_EQ(ParseText("from,to,delay_ms\na,Port,1\nport.,b,1\n", 1e6, &warnings).nodes.size(),
              4U);
    EXPECT_TRUE(Contains(warnings, "'Port' and 'port.' are taken for two nodes"));
}

TEST(MapFile, RefusesWithTheLineAndTheCause)
{
    const std::string two = "graph [\nnode [ id 0 ]\nnode [ id 1 ]\n";
    for (const auto& [text, part] : std::vector<std::pair<std::string, std::string>>{
             {EQUATOR, "map:11: 1 of 3 links have no rate"},
             {two + "edge [ source 0\ntarget 2 ] ]", "map:5: no node has the id 2"},
             {two + "edge [ source 0 ] ]", "map:4: the edge has no target"},
             {two + "node [ id 1 ] ]", "map:4: another node has the id 1"},
             {two + "node [ label \"x\" ] ]", "map:4: the node has no id"},
             {two + "node [ id 2 Latitude 91 Longitude 0 ] ]", "map:4: the node's Latitude"},
             {two + "edge [ source 0 target 1 LinkSpeedRaw fast ] ]",
              "map:4: LinkSpeedRaw 'fast' is not a number"},
             {two + "edge [ source 0 target 1 LinkSpeedRaw 10 ] ]", "map:4: the link's rate"},
             {two + "directed 1 ]", "map:4: the graph is directed"},
             {two + "edge [ source ] ]", "map:4: 'source' has no value"},
             {two + "label \"open ]", "map:4: a string is never closed"},
             {two + "edge [\nsource 0", "map:4: the list 'edge' is never closed"},
             {two + "]\n]", "map:5: this ] closes no list"},
             {two + "]\ngraph [ ]", "map:5: there is a second graph"},
             {two + "12 13 ]", "map:4: a key was expected, not '12'"},
             {two + "]", "map:1: the map has no link"},
             {"<?xml version=\"1.0\"?>\n<graphml>", "map:1: GraphML is not read"},
             {"from,to,rate_mbps,delay\na,b,1,5\n",
              "map:1: a heading has no known unit; write it like delay_ms"},
             {"from,to,rate_mbps,delay_s\na,b,1,5\na,c,1,20\n",
              "map:3: the link's delay is over 10 s"},
             {"from,to,rate_mbps,delay_ms\na,b,1,5\na,,1,2\n", "map:3: the row has no to"}})
    {
        EXPECT_TRUE(Contains(GetError([&text = text] { ParseText(text); }), part));
    }
}

TEST(MapFile, TakesListsUpToTheStatedDepth)
{
    const auto nest = [](int depth) {
        std::string text = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ]";
        for (int i = 1; i < depth; ++i)
        {
            text += " a [";
        }
        return GetError([&] { ParseText(text + std::string(depth, ']'), 1e6); });
    };
    EXPECT_EQ(nest(32), "no error");
    EXPECT_TRUE(Contains(nest(33), "limit of 32"));
    EXPECT_TRUE(Contains(nest(100'000), "limit of 32"));
}

TEST(MapFile, ReadsTheTopologyZoo)
{
    const auto rediris = FindRealData("zoo-rediris.gml");
    const auto geant = FindRealData("zoo-geant2012.gml");
    if (!rediris || !geant)
    {
        GTEST_SKIP() << "the Topology Zoo's files are not here";
    }
    EXPECT_EQ(ReadMap(*rediris).nodes.size(), 19U);
    EXPECT_EQ(ReadMap(*rediris).links.size(), 32U);
    EXPECT_TRUE(Contains(GetError([&] { ReadMap(*geant); }), "22 of 61 links have no rate"));
    EXPECT_EQ(ReadMap(*geant, 1e9).nodes.size(), 40U);
}

TEST(MapFile, SurvivesDamage)
{
    std::mt19937 random(28);
    const std::string signs = "[]\"#&;, \n-.e09a";
    int accepted = 0;
    constexpr int TRIES = 2000;
    for (int i = 0; i < TRIES; ++i)
    {
        std::string text =
            i % 2 == 0 ? EQUATOR : "from,to,rate_mbps,delay_ms\na,b,2.5,4\nb,c,10,0.5\n";
        for (uint32_t changes = 1 + random() % 3; changes > 0; --changes)
        {
            const std::size_t at = random() % text.size();
            const std::size_t removed = random() % 3;
            text.replace(at, removed, 1, signs[random() % signs.size()]);
        }
        accepted += CheckMap(reinterpret_cast<const uint8_t*>(text.data()), text.size());
    }
    EXPECT_GT(accepted, TRIES / 20);
    EXPECT_LT(accepted, TRIES);
}

} // namespace ns3::streaming::test
