// SPDX-License-Identifier: GPL-2.0-only

#include "../io/table-reader.h"
#include "../io/text-file.h"
#include "streaming-trace-file.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <cmath>
#include <fstream>
#include <iostream>

namespace ns3::streaming
{

namespace
{

enum Column : std::size_t
{
    TIME,
    OBJECT,
    DURATION,
    WATCH,
    START,
    BITRATE,
    SIZE,
    CLIENT,
    SESSION,
    PATH_RATE,
    ORIGIN,
    FORMAT,
};

const std::vector<ColumnSpec> COLUMNS{
    {{"time", "timestamp", "datetime", "arrival", "arrival_time", "request_time"},
     ColumnSpec::TIME,
     true},
    {{"object", "video_id", "video", "item", "content", "obj"}, ColumnSpec::TEXT, true},
    {{"duration"}, ColumnSpec::TIME, true, SIZE},
    {{"watch", "play_time", "watch_time"}, ColumnSpec::LENGTH, false},
    {{"start"}, ColumnSpec::LENGTH, false},
    {{"bitrate", "bit_rate"}, ColumnSpec::RATE, false},
    {{"size"}, ColumnSpec::SIZE, false},
    {{"client", "user_id"}, ColumnSpec::TEXT, false},
    {{"session"}, ColumnSpec::TEXT, false},
    {{"path_rate"}, ColumnSpec::RATE, false},
    {{"origin_index"}, ColumnSpec::SIZE, false, {}, true},
    {{"trace_format"}, ColumnSpec::TEXT, false},
};

constexpr uint32_t NONE = std::numeric_limits<uint32_t>::max();
constexpr int64_t MAX_SPAN_US = 100LL * 365 * 86400 * 1'000'000;

struct Row
{
    int64_t time;
    double start;
    double watch;
    uint32_t line;
    uint32_t object;
    uint32_t client;
    uint32_t session;
};

/// What the rows say of an object; 0 stands for nothing yet.
struct Description
{
    std::size_t line{0};
    double duration{0};
    double bitRate{0};
    double size{0};
    double pathRate{0};
    double origin{0};
    bool declared{false}; ///< by a row without a time, so it stays even if nobody views it
};

/// Numbers names in order of appearance.
struct Names
{
    std::unordered_map<std::string, uint32_t> ids;
    std::vector<const std::string*> names;

    uint32_t Intern(std::string_view name)
    {
        const auto [entry, isNew] = ids.try_emplace(std::string(name), names.size());
        if (isNew)
        {
            names.push_back(&entry->first);
        }
        return entry->second;
    }
};

class TraceReader
{
  public:
    TraceReader(const std::string& name, const TraceOptions& options)
        : m_name(name),
          m_options(options)
    {
    }

    Workload Read(std::istream& in)
    {
        {
            TableReader table(ReadText(in, m_name), m_name, COLUMNS, m_options.format, "--columns");
            while (table.Next())
            {
                ReadRow(table);
            }
            m_doubts = table.GetDoubts();
            if (!table.HasColumn(WATCH) && table.HasColumn(DURATION) && !table.GetIgnored().empty())
            {
                m_doubts.push_back("no watch column, so all play to the end (ignored: " +
                                   Join(table.GetIgnored(), ", ") + ")");
            }
            if (!table.HasColumn(DURATION) && !table.HasColumn(BITRATE))
            {
                m_doubts.push_back("no duration column, so objects play at " +
                                   FormatBitRate(m_options.bitRate) + ", which --bitrate sets");
            }
            if (m_highestPercent > 0 && m_highestPercent <= 1)
            {
                m_doubts.push_back("no watch is above 1%; for shares of 1, say " +
                                   table.SuggestUnit(WATCH, "ratio"));
            }
        }
        std::stable_sort(m_rows.begin(), m_rows.end(), [](const Row& a, const Row& b) {
            return a.time < b.time;
        });
        Workload workload = Assemble();
        if (workload.viewings.empty())
        {
            throw InputError(m_name + ": no row has anything to watch");
        }
        Warn(workload);
        return workload;
    }

  private:
    static std::string_view GetName(const TableReader& table, Column column)
    {
        return table.Has(FORMAT) ? UnguardCsv(table.GetText(column))
                                 : std::string_view(table.GetText(column));
    }

    /// Takes a property of an object from a row, unless it contradicts an earlier one.
    static void Describe(TableReader& table,
                         Column column,
                         const Description& object,
                         double& known)
    {
        const double value = table.Has(column) ? table.GetQuantity(column) : 0;
        if (value != 0 && known != 0 && value != known)
        {
            table.Refuse("object '" + table.GetText(OBJECT) + "' has the " +
                         COLUMNS[column].names.front() + " " + FormatNumber(value) + " here, but " +
                         FormatNumber(known) + " in its rows from line " +
                         std::to_string(object.line) + " on");
        }
        known = std::max(known, value);
    }

    static bool IsShare(const TableReader& table, Column column)
    {
        return table.GetUnit(column) && table.GetUnit(column)->kind == Unit::SHARE;
    }

    static double GetLength(TableReader& table, Column column, double duration)
    {
        const double value = table.GetQuantity(column);
        return IsShare(table, column) ? std::round(value * duration * 1e6) / 1e6 : value;
    }

    /// Takes the object's duration and size from a row. @return the duration that the row gives
    double ReadExtent(TableReader& table, Description& object)
    {
        if (table.HasColumn(DURATION))
        {
            Describe(table, DURATION, object, object.duration);
            Describe(table, SIZE, object, object.size);
            return table.GetQuantity(DURATION);
        }
        // A cache's log has the size of each answer, which may be a part of the object.
        const double size = table.GetQuantity(SIZE);
        const double rate = object.bitRate > 0 ? object.bitRate : m_options.bitRate;
        const double duration = std::ceil(8e6 * size / rate) / 1e6;
        m_resized += size > 0 && object.size > 0 && size != object.size;
        object.size = std::max(object.size, size);
        object.duration = std::max(object.duration, duration);
        return duration;
    }

    void ReadRow(TableReader& table)
    {
        if (table.Has(FORMAT) && table.GetText(FORMAT) != "1")
        {
            table.Refuse("trace format " + table.GetText(FORMAT) +
                         " needs a later release; this one reads 1");
        }
        Row row{0,
                0,
                UNLIMITED,
                static_cast<uint32_t>(table.GetLine()),
                m_objectNames.Intern(GetName(table, OBJECT)),
                NONE,
                NONE};
        m_objects.resize(m_objectNames.names.size());
        Description& object = m_objects[row.object];
        object.line = object.line == 0 ? row.line : object.line;
        Describe(table, BITRATE, object, object.bitRate);
        const double duration = ReadExtent(table, object);
        row.start = table.Has(START) ? GetLength(table, START, duration) : 0;
        row.watch = table.Has(WATCH) ? GetLength(table, WATCH, duration) : UNLIMITED;
        if (table.Has(WATCH) && IsShare(table, WATCH) && table.GetUnit(WATCH)->scale < 1)
        {
            m_highestPercent = std::max(m_highestPercent, 100 * table.GetQuantity(WATCH));
        }
        Describe(table, PATH_RATE, object, object.pathRate);
        Describe(table, ORIGIN, object, object.origin);
        if (duration > Catalog::MAX_DURATION)
        {
            table.Refuse("the duration is above the limit of 366 days");
        }
        if (GetSize(object) > Catalog::MAX_OBJECT_SIZE)
        {
            table.Refuse("the object is larger than the limit of 10 TB");
        }
        if (!table.Has(TIME) && row.watch == 0 && duration > 0)
        {
            object.declared = true;
            return;
        }
        row.time = table.GetMoment(TIME);
        if (row.watch == 0 || row.start >= duration)
        {
            ++m_skipped;
            return;
        }
        m_cut += row.watch != UNLIMITED && row.start + row.watch > duration + 1e-7;
        m_open += table.HasColumn(WATCH) && !table.Has(WATCH);
        // A saved trace keeps the pieces of a viewing together.
        m_unsorted += !table.Has(FORMAT) && !m_rows.empty() && row.time < m_rows.back().time;
        row.watch = std::min(row.watch, duration - row.start);
        if (table.Has(CLIENT))
        {
            row.client = m_clientNames.Intern(GetName(table, CLIENT));
        }
        if (table.Has(SESSION))
        {
            row.session = m_sessionNames.Intern(table.GetText(SESSION));
        }
        m_rows.push_back(row);
    }

    uint64_t GetSize(const Description& object) const
    {
        return object.size > 0
                   ? GetMediaSize(1, 8 * object.size)
                   : GetMediaSize(object.duration,
                                  object.bitRate > 0 ? object.bitRate : m_options.bitRate);
    }

    MediaObject MakeObject(uint32_t index) const
    {
        const Description& description = m_objects[index];
        MediaObject object;
        object.duration = description.duration;
        object.size = GetSize(description);
        object.origin = static_cast<uint32_t>(std::min(description.origin, 1e9));
        object.pathRate = description.pathRate > 0 ? description.pathRate : UNLIMITED;
        return object;
    }

    [[noreturn]] void Refuse(const Row& row, const std::string& cause) const
    {
        throw InputError(m_name + ":" + std::to_string(row.line) + ": " + cause);
    }

    /// Objects and clients are numbered by their first viewing, so the rows' order does not matter.
    Workload Assemble()
    {
        Workload workload;
        std::vector<ObjectId> objectIds(m_objects.size(), NONE);
        std::vector<uint32_t> clientIds(m_clientNames.names.size(), NONE);
        std::vector<std::pair<std::size_t, const Row*>> sessions(m_sessionNames.names.size());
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
        workload.viewings.reserve(std::min(m_rows.size(), m_options.maxViewings));
        for (const Row& row : m_rows)
        {
            Piece piece{row.start, row.watch, 0};
            if (GetRange(MakeObject(row.object), piece).IsEmpty())
            {
                ++m_skipped;
                continue;
            }
            first = first ? first : &row;
            if (row.time - first->time > MAX_SPAN_US)
            {
                Refuse(row,
                       "the time is over 100 years after that on line " +
                           std::to_string(first->line));
            }
            // Logs use one session for all that a user watches in a sitting.
            if (row.session != NONE && sessions[row.session].second &&
                sessions[row.session].second->object != row.object)
            {
                sessions[row.session].second = nullptr;
                ++m_movedOn;
            }
            if (row.session != NONE && sessions[row.session].second)
            {
                auto& [viewing, previous] = sessions[row.session];
                piece.pause = std::max(
                    0.0,
                    (row.time - previous->time - std::llround(previous->watch * 1e6)) / 1e6);
                workload.viewings[viewing].pieces.push_back(piece);
                previous = &row;
            }
            else if (workload.viewings.size() < m_options.maxViewings)
            {
                if (row.session != NONE)
                {
                    sessions[row.session] = {workload.viewings.size(), &row};
                }
                if (row.client != NONE && clientIds[row.client] == NONE)
                {
                    clientIds[row.client] = workload.clientNames.size();
                    workload.clientNames.push_back(*m_clientNames.names[row.client]);
                }
                workload.viewings.push_back(
                    {(row.time - first->time) / 1e6,
                     catalogue(row.object),
                     {piece},
                     row.client == NONE ? Viewing::ANY_CLIENT : clientIds[row.client]});
            }
        }
        for (uint32_t index = 0; index < m_objects.size(); ++index)
        {
            if (m_objects[index].declared)
            {
                catalogue(index);
            }
        }
        return workload;
    }

    /// @return what is read as it stands, but looks like a slip
    std::vector<std::string> FindDoubts(const Workload& workload) const
    {
        std::vector<std::string> doubts = m_doubts;
        // Seconds since 1970, read as milliseconds, all fall into the third week of that year.
        if (m_rows.front().time > 1e12 && m_rows.back().time < 2.2e12 &&
            m_rows.back().time - m_rows.front().time < 1e10)
        {
            doubts.emplace_back(
                "the times may be seconds since 1970 in a column named for milliseconds");
        }
        const std::vector<MediaObject>& objects = workload.catalog->GetObjects();
        if (std::all_of(objects.begin(), objects.end(), [](const MediaObject& object) {
                return object.GetBitRate() < 7000;
            }))
        {
            doubts.emplace_back("every object is below 7 kbit/s; a column's name can give its "
                                "unit, as in size_mb or bitrate_kbps");
        }
        const auto holdsForMost = [&objects](auto test) {
            return 2 * static_cast<std::size_t>(
                           std::count_if(objects.begin(), objects.end(), test)) >
                   objects.size();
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
                    .try_emplace(
                        ToLower(object.name.substr(0, object.name.find_last_not_of('.') + 1)),
                        &object)
                    .first->second;
            if (twin != &object && twin->duration == object.duration)
            {
                doubts.push_back("'" + twin->name + "' and '" + object.name +
                                 "' count as two objects");
                break;
            }
        }
        return doubts;
    }

    void Warn(const Workload& workload) const
    {
        std::vector<std::string> notes;
        for (const auto& [count, what] :
             {std::pair{m_unsorted, "out of order, sorted"},
              {m_cut, "watched past the end, cut to it"},
              {m_skipped, "with nothing to watch, skipped"},
              {m_open, "with an empty watch, played to the end"},
              {m_movedOn, "with another object in the same session, begun as a new viewing"},
              {m_resized, "with another size for the same object, whose size is the largest"}})
        {
            if (count > 0)
            {
                notes.push_back(std::to_string(count) + (count == 1 ? " row " : " rows ") + what);
            }
        }
        for (std::string& doubt : FindDoubts(workload))
        {
            notes.push_back(std::move(doubt));
        }
        WarnOfFile(m_options.warnings ? *m_options.warnings : std::cerr, m_name, notes);
    }

    const std::string& m_name;
    const TraceOptions& m_options;
    std::vector<Row> m_rows;
    std::vector<Description> m_objects;
    Names m_objectNames;
    Names m_clientNames;
    Names m_sessionNames;
    std::vector<std::string> m_doubts; ///< about the columns
    double m_highestPercent{0};
    std::size_t m_movedOn{0};
    std::size_t m_resized{0};
    std::size_t m_unsorted{0};
    std::size_t m_cut{0};
    std::size_t m_open{0};
    std::size_t m_skipped{0};
};

} // namespace

Workload
ReadTrace(std::istream& in, const std::string& name, const TraceOptions& options)
{
    return TraceReader(name, options).Read(in);
}

Workload
ReadTrace(const std::string& path, const TraceOptions& options)
{
    std::ifstream in = OpenInput(path);
    return ReadTrace(in, path, options);
}

} // namespace ns3::streaming
