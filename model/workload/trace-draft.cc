// SPDX-License-Identifier: GPL-2.0-only

#include "trace-draft.h"

#include "../io/table-reader.h"
#include "../io/text-file.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <cmath>
#include <iostream>

namespace ns3::streaming
{

std::string_view
GetUrlPath(std::string_view url)
{
    const std::size_t scheme = url.find("://");
    return scheme < url.find('/') ? url.substr(std::min(url.find('/', scheme + 3), url.size()))
                                  : url;
}

uint64_t
ObjectFacts::GetSize(double usualRate) const
{
    return size > 0 ? GetMediaSize(1, 8 * size)
                    : GetMediaSize(duration, bitRate > 0 ? bitRate : usualRate);
}

double
ObjectFacts::GetLength(double bytes, double usualRate) const
{
    return std::ceil(8e6 * bytes / (bitRate > 0 ? bitRate : usualRate)) / 1e6;
}

TraceDraft::TraceDraft(const std::string& name, const TraceOptions& options)
    : name(name),
      options(options)
{
    if (!options.catalog.empty())
    {
        ReadCatalog();
    }
}

void
TraceDraft::ReadCatalog()
{
    enum Column : std::size_t
    {
        OBJECT,
        DURATION,
        SIZE,
        BITRATE,
    };

    TableReader table(ReadTextFile(options.catalog),
                      options.catalog,
                      {{{"object",
                         "video_id",
                         "video",
                         "item",
                         "content",
                         "obj",
                         "title",
                         "name",
                         "path",
                         "url",
                         "id"},
                        ColumnSpec::TEXT,
                        true},
                       {{"duration", "length"}, ColumnSpec::TIME, true, {SIZE, BITRATE}},
                       {{"size"}, ColumnSpec::SIZE, false},
                       {{"bitrate", "bit_rate"}, ColumnSpec::RATE, false}},
                      {"", options.format.decimal, options.format.dateOrder});
    const auto get = [&table](Column column) {
        return table.Has(column) ? table.GetQuantity(column) : 0;
    };
    while (table.Next())
    {
        const ObjectFacts facts{table.GetLine(), get(DURATION), get(BITRATE), get(SIZE)};
        const ObjectFacts& known = m_listed.emplace(table.GetText(OBJECT), facts).first->second;
        if (std::tie(known.duration, known.bitRate, known.size) !=
            std::tie(facts.duration, facts.bitRate, facts.size))
        {
            table.Refuse("the object has other values on line " + std::to_string(known.line));
        }
        if (facts.duration > Catalog::MAX_DURATION ||
            facts.GetSize(options.bitRate) > Catalog::MAX_OBJECT_SIZE)
        {
            table.Refuse("the object is beyond the limit of 366 days or 10 TB");
        }
    }
    if (m_listed.empty())
    {
        throw InputError(options.catalog + ": the file has no objects");
    }
    WarnOfFile(options.warnings ? *options.warnings : std::cerr,
               options.catalog,
               table.GetDoubts());
}

const ObjectFacts*
TraceDraft::FindListed(std::string_view object) const
{
    if (m_listed.empty())
    {
        return nullptr;
    }
    const std::string_view path = GetUrlPath(object);
    for (std::string_view key : {object, path, path.substr(BeginsWith(path, "/") ? 1 : 0)})
    {
        if (const auto found = m_listed.find(std::string(key)); found != m_listed.end())
        {
            return &found->second;
        }
    }
    return nullptr;
}

uint32_t
TraceDraft::AddObject(std::string_view object, std::size_t line)
{
    const uint32_t index = m_objectNames.Intern(object);
    if (index == objects.size())
    {
        objects.push_back({line});
        objects.back().listed = FindListed(object);
    }
    return index;
}

void
TraceDraft::Refuse(std::size_t line, const std::string& cause) const
{
    throw InputError(name + ":" + std::to_string(line) + ": " + cause);
}

MediaObject
TraceDraft::MakeObject(uint32_t index) const
{
    const ObjectFacts& facts = objects[index];
    MediaObject object;
    object.duration = facts.duration;
    object.size = facts.GetSize(options.bitRate);
    object.origin = static_cast<uint32_t>(std::min(facts.origin, 1e9));
    object.pathRate = facts.pathRate > 0 ? facts.pathRate : UNLIMITED;
    if (object.duration > Catalog::MAX_DURATION || object.size > Catalog::MAX_OBJECT_SIZE)
    {
        Refuse(facts.line, "the object is beyond the limit of 366 days or 10 TB");
    }
    return object;
}

// Objects and clients are numbered by their first viewing, so the rows' order does not matter.
Workload
TraceDraft::Assemble()
{
    constexpr int64_t MAX_SPAN_US = 100LL * 365 * 86400 * 1'000'000;
    Workload workload;
    std::vector<ObjectId> objectIds(objects.size(), NONE);
    std::vector<uint32_t> clientIds(clients.names.size(), NONE);
    std::vector<std::pair<std::size_t, const Row*>> open(sessions);
    const auto catalogue = [&](uint32_t index) {
        if (objectIds[index] == NONE)
        {
            MediaObject object = MakeObject(index);
            object.name = *m_objectNames.names[index];
            objectIds[index] = workload.catalog->Add(std::move(object));
        }
        return objectIds[index];
    };
    const Row* first = nullptr;
    workload.viewings.reserve(std::min(rows.size(), options.maxViewings));
    for (const Row& row : rows)
    {
        Piece piece{row.start, std::min(row.watch, objects[row.object].duration - row.start), 0};
        if (piece.watch <= 0 || GetRange(MakeObject(row.object), piece).IsEmpty())
        {
            ++counts[SKIPPED];
            continue;
        }
        first = first ? first : &row;
        if (row.time - first->time > MAX_SPAN_US)
        {
            Refuse(row.line,
                   "the time is over 100 years after that on line " + std::to_string(first->line));
        }
        // Logs use one session for all that a user watches in a sitting.
        if (row.session != NONE && open[row.session].second &&
            open[row.session].second->object != row.object)
        {
            open[row.session].second = nullptr;
            ++counts[MOVED_ON];
        }
        if (row.session != NONE && open[row.session].second)
        {
            auto& [viewing, previous] = open[row.session];
            piece.pause =
                std::max(0.0,
                         (row.time - previous->time -
                          std::llround(workload.viewings[viewing].pieces.back().watch * 1e6)) /
                             1e6);
            workload.viewings[viewing].pieces.push_back(piece);
            previous = &row;
        }
        else if (workload.viewings.size() < options.maxViewings)
        {
            if (row.session != NONE)
            {
                open[row.session] = {workload.viewings.size(), &row};
            }
            if (row.client != NONE && clientIds[row.client] == NONE)
            {
                clientIds[row.client] = workload.clientNames.size();
                workload.clientNames.push_back(*clients.names[row.client]);
            }
            workload.viewings.push_back(
                {(row.time - first->time) / 1e6,
                 catalogue(row.object),
                 {piece},
                 row.client == NONE ? Viewing::ANY_CLIENT : clientIds[row.client]});
        }
    }
    for (uint32_t index = 0; index < objects.size(); ++index)
    {
        if (objects[index].declared)
        {
            catalogue(index);
        }
    }
    return workload;
}

void
TraceDraft::CheckListed()
{
    const auto isUnlisted = [](const ObjectFacts& object) { return !object.listed; };
    const auto first = std::find_if(objects.begin(), objects.end(), isUnlisted);
    if (m_listed.empty() || first == objects.end())
    {
        return;
    }
    const std::size_t count = std::count_if(first, objects.end(), isUnlisted);
    const std::string example =
        "'" + m_objectNames.names[first - objects.begin()]->substr(0, 200) + "'";
    if (count == objects.size())
    {
        Refuse(first->line,
               "none of its objects, such as " + example + ", is named so in " + options.catalog);
    }
    doubts.push_back("--catalog lacks " + std::to_string(count) + " of its objects, such as " +
                     example + ", which go by what was watched of them");
}

void
TraceDraft::FindDoubts(const Workload& workload)
{
    // Seconds since 1970, read as milliseconds, all fall into the third week of that year.
    if (rows.front().time > 1e12 && rows.back().time < 2.2e12 &&
        rows.back().time - rows.front().time < 1e10)
    {
        doubts.emplace_back(
            "the times may be seconds since 1970 in a column named for milliseconds");
    }
    const std::vector<MediaObject>& all = workload.catalog->GetObjects();
    if (std::all_of(all.begin(), all.end(), [](const MediaObject& object) {
            return object.GetBitRate() < 7000;
        }))
    {
        doubts.emplace_back("every object is below 7 kbit/s; a column's name can give its "
                            "unit, as in size_mb or bitrate_kbps");
    }
    const auto holdsForMost = [&all](auto test) {
        return 2 * static_cast<std::size_t>(std::count_if(all.begin(), all.end(), test)) >
               all.size();
    };
    if (holdsForMost([](const MediaObject& object) { return object.GetBitRate() > 1e9; }))
    {
        doubts.emplace_back("most objects are above 1 Gbit/s; are the units right?");
    }
    if (holdsForMost([](const MediaObject& object) { return object.duration > 6 * 3600; }))
    {
        doubts.emplace_back("most objects last over 6 hours; a column's name can give its "
                            "unit, as in duration_ms");
    }
    std::unordered_map<std::string, const MediaObject*> byLetters;
    for (const MediaObject& object : workload.catalog->GetObjects())
    {
        const MediaObject* twin =
            byLetters
                .try_emplace(ToLower(object.name.substr(0, object.name.find_last_not_of('.') + 1)),
                             &object)
                .first->second;
        if (twin != &object && twin->duration == object.duration)
        {
            doubts.push_back("'" + twin->name + "' and '" + object.name + "' count as two objects");
            break;
        }
    }
}

Workload
TraceDraft::Finish()
{
    CheckListed();
    std::stable_sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
        return std::tie(a.time, a.line) < std::tie(b.time, b.line);
    });
    Workload workload = Assemble();
    if (workload.viewings.empty())
    {
        throw InputError(name + ": no row has anything to watch");
    }
    FindDoubts(workload);
    static const std::array<const char*, COUNTS> what{
        "out of order, sorted",
        "watched past the end, cut to it",
        "with nothing to watch, skipped",
        "with an empty watch, played to the end",
        "with another object in the same session, begun as a new viewing",
        "with another size for the same object, whose size is the largest"};
    std::vector<std::string> notes;
    for (std::size_t i = 0; i < COUNTS; ++i)
    {
        if (counts[i] > 0)
        {
            notes.push_back(std::to_string(counts[i]) + (counts[i] == 1 ? " row " : " rows ") +
                            what[i]);
        }
    }
    notes.insert(notes.end(), doubts.begin(), doubts.end());
    WarnOfFile(options.warnings ? *options.warnings : std::cerr, name, notes);
    return workload;
}

} // namespace ns3::streaming
