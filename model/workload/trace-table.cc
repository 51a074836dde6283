// SPDX-License-Identifier: GPL-2.0-only

#include "trace-table.h"

#include "../io/table-reader.h"
#include "../io/text-file.h"
#include "request-log.h"

#include "ns3/streaming-units.h"

#include <cmath>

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
    RANGE,
    SENT,
    STATUS,
    METHOD,
};

const std::vector<ColumnSpec> COLUMNS{
    {{"time", "timestamp", "datetime", "arrival", "arrival_time", "request_time"},
     ColumnSpec::TIME,
     true},
    {{"object", "video_id", "video", "item", "content", "obj"}, ColumnSpec::TEXT, true},
    {{"duration"}, ColumnSpec::TIME, true, {SIZE, WATCH, RANGE, SENT}},
    {{"watch", "play_time", "watch_time"}, ColumnSpec::LENGTH, false},
    {{"start"}, ColumnSpec::LENGTH, false},
    {{"bitrate", "bit_rate"}, ColumnSpec::RATE, false},
    {{"size"}, ColumnSpec::SIZE, false},
    {{"client", "user_id"}, ColumnSpec::TEXT, false},
    {{"session"}, ColumnSpec::TEXT, false},
    {{"path_rate"}, ColumnSpec::RATE, false},
    {{"origin_index"}, ColumnSpec::SIZE, false, {}, true},
    {{"trace_format"}, ColumnSpec::TEXT, false},
    {{"range"}, ColumnSpec::TEXT, false, {}, true, true},
    {{"sent"}, ColumnSpec::SIZE, false, {}, true, true},
    {{"status"}, ColumnSpec::TEXT, false, {}, true, true},
    {{"method"}, ColumnSpec::TEXT, false, {}, true, true},
};

std::vector<ColumnSpec>
ListColumns(const TraceOptions& options)
{
    std::vector<ColumnSpec> columns = COLUMNS;
    columns[DURATION].required = options.catalog.empty();
    return columns;
}

class TraceTable
{
  public:
    TraceTable(std::string text, TraceDraft& draft)
        : m_draft(draft),
          m_table(std::move(text),
                  draft.name,
                  ListColumns(draft.options),
                  draft.options.format,
                  "--columns")
    {
    }

    void Read()
    {
        // Where a size is all that tells how much was watched, it is that of one reply.
        const bool hasReplies =
            Has(SIZE) && !Has(DURATION) && !Has(WATCH) && !Has(START) && !Has(SESSION);
        if (Has(RANGE) || Has(SENT) || !m_draft.options.urlPattern.empty() ||
            (hasReplies && (Has(STATUS) || !m_draft.options.catalog.empty())))
        {
            m_log.emplace(m_draft);
        }
        if (m_log && (Has(WATCH) || Has(START)))
        {
            m_table.Refuse(
                "its rows are either viewings, with watch and start, or requests, with sent, range "
                "or --urlPattern; leave one kind unused, as in --columns=watch:,start:");
        }
        for (bool first = true; m_table.Next(); first = false)
        {
            if (first)
            {
                QuestionUnused();
            }
            m_log ? ReadRequest() : ReadViewing();
        }
        for (std::string& doubt : m_table.GetDoubts())
        {
            m_draft.doubts.push_back(std::move(doubt));
        }
        m_log ? m_log->Finish() : FinishViewings();
    }

  private:
    bool Has(Column column) const
    {
        return m_table.HasColumn(column);
    }

    /// @return a cell's text, which is empty where a log has a dash
    std::string_view GetCell(Column column) const
    {
        return m_table.Has(column) && m_table.GetText(column) != "-"
                   ? std::string_view(m_table.GetText(column))
                   : "";
    }

    std::string_view GetName(Column column) const
    {
        return m_table.Has(FORMAT) ? UnguardCsv(m_table.GetText(column))
                                   : std::string_view(m_table.GetText(column));
    }

    /// Points out the fields of a server's log without which each request would be a viewing.
    void QuestionUnused()
    {
        for (const auto& [text, reference] : m_table.GetUnused())
        {
            const Column column = BeginsWith(text, "bytes=") ? RANGE : STATUS;
            if (!Has(column) && (column == RANGE || text == "206" ||
                                 (BeginsWith(text, "TCP_") && text.find('/') != text.npos)))
            {
                m_draft.doubts.push_back("'" + text.substr(0, 40) + "' looks like a request's " +
                                         COLUMNS[column].names.front() + ", which " +
                                         m_table.Suggest(column, reference) + " would use");
            }
        }
    }

    /// Takes a property of an object from a row, unless it contradicts an earlier one.
    void Describe(Column column, const ObjectFacts& object, double& known)
    {
        const double value = m_table.Has(column) ? m_table.GetQuantity(column) : 0;
        if (value != 0 && known != 0 && value != known)
        {
            m_table.Refuse(
                "object '" + m_table.GetText(OBJECT) + "' has the " +
                COLUMNS[column].names.front() + " " + FormatNumber(value) + " here, but " +
                FormatNumber(known) + " in its rows from line " + std::to_string(object.line) +
                " on" +
                (column == DURATION && !Has(WATCH)
                     ? "; if that is the time watched, name the column as watch in --columns"
                     : ""));
        }
        known = std::max(known, value);
    }

    void ReadRequest()
    {
        const Column sent = Has(SENT) || Has(RANGE) ? SENT : SIZE;
        LogEntry entry{m_table.GetMoment(TIME),
                       GetCell(CLIENT),
                       GetCell(METHOD),
                       GetCell(OBJECT),
                       GetCell(STATUS),
                       "",
                       std::string(GetCell(RANGE)),
                       {}};
        if (Has(sent))
        {
            entry.sent = GetCell(sent).empty() ? 0 : std::llround(m_table.GetQuantity(sent));
        }
        // Without a range, the size is that of the reply.
        else if (entry.range.empty() && !GetCell(SIZE).empty())
        {
            entry.sent = std::llround(m_table.GetQuantity(SIZE));
        }
        if (const std::optional<uint32_t> index = m_log->Add(entry, m_table.GetLine()))
        {
            ObjectFacts& object = m_draft.objects[*index];
            Describe(DURATION, object, object.duration);
            Describe(BITRATE, object, object.bitRate);
            Describe(PATH_RATE, object, object.pathRate);
            Describe(ORIGIN, object, object.origin);
            object.size =
                std::max(object.size,
                         sent == SIZE || GetCell(SIZE).empty() ? 0 : m_table.GetQuantity(SIZE));
        }
    }

    bool IsShare(Column column) const
    {
        return m_table.GetUnit(column) && m_table.GetUnit(column)->kind == Unit::SHARE;
    }

    double GetLength(Column column, double duration)
    {
        if (IsShare(column) && duration == UNLIMITED)
        {
            m_table.Refuse(
                "a share of the video needs its duration, from a column or from --catalog");
        }
        const double value = m_table.GetQuantity(column);
        return IsShare(column) ? std::round(value * duration * 1e6) / 1e6 : value;
    }

    /// Takes the object's duration and size from a row, or else from the catalog.
    /// @return the duration that the row gives; UNLIMITED if nothing tells it
    double ReadExtent(ObjectFacts& object)
    {
        const ObjectFacts listed = object.listed ? *object.listed : ObjectFacts();
        ObjectFacts rated = object;
        rated.bitRate = object.bitRate > 0 ? object.bitRate : listed.bitRate;
        const double usualRate = m_draft.options.bitRate;
        const double known =
            listed.duration > 0 ? listed.duration : rated.GetLength(listed.size, usualRate);
        if (Has(DURATION) && (m_table.Has(DURATION) || known == 0))
        {
            Describe(DURATION, object, object.duration);
            Describe(SIZE, object, object.size);
            return m_table.GetQuantity(DURATION);
        }
        // A cache's log has the size of each answer, which may be a part of the object.
        const double size = Has(SIZE) ? m_table.GetQuantity(SIZE) : 0;
        const double duration = known > 0   ? known
                                : Has(SIZE) ? rated.GetLength(size, usualRate)
                                            : UNLIMITED;
        m_draft.counts[TraceDraft::RESIZED] += size > 0 && object.size > 0 && size != object.size;
        object.size = std::max(object.size, size);
        object.duration = std::max(object.duration, duration == UNLIMITED ? 0 : duration);
        return duration;
    }

    void ReadViewing()
    {
        if (m_table.Has(FORMAT) && m_table.GetText(FORMAT) != "1")
        {
            m_table.Refuse("trace format " + m_table.GetText(FORMAT) +
                           " needs a later release; this one reads 1");
        }
        if (!IsSuccess(ReadStatus(GetCell(STATUS), m_draft, m_table.GetLine())))
        {
            ++m_failed;
            return;
        }
        const auto line = static_cast<uint32_t>(m_table.GetLine());
        TraceDraft::Row row{0,
                            0,
                            UNLIMITED,
                            line,
                            m_draft.AddObject(GetName(OBJECT), line),
                            TraceDraft::NONE,
                            TraceDraft::NONE};
        ObjectFacts& object = m_draft.objects[row.object];
        Describe(BITRATE, object, object.bitRate);
        const double duration = ReadExtent(object);
        row.start = m_table.Has(START) ? GetLength(START, duration) : 0;
        row.watch = m_table.Has(WATCH) ? GetLength(WATCH, duration) : UNLIMITED;
        if (m_table.Has(WATCH) && IsShare(WATCH) && m_table.GetUnit(WATCH)->scale < 1)
        {
            m_highestPercent = std::max(m_highestPercent, 100 * m_table.GetQuantity(WATCH));
        }
        Describe(PATH_RATE, object, object.pathRate);
        Describe(ORIGIN, object, object.origin);
        if (duration == UNLIMITED && row.watch != UNLIMITED)
        {
            object.duration = std::max(object.duration, row.start + row.watch);
        }
        if (object.duration > Catalog::MAX_DURATION)
        {
            m_table.Refuse("the duration is above the limit of 366 days");
        }
        if (object.GetSize(m_draft.options.bitRate) > Catalog::MAX_OBJECT_SIZE)
        {
            m_table.Refuse("the object is larger than the limit of 10 TB");
        }
        if (!m_table.Has(TIME) && row.watch == 0 && object.duration > 0 && duration > 0)
        {
            object.declared = true;
            return;
        }
        row.time = m_table.GetMoment(TIME);
        auto& counts = m_draft.counts;
        if (row.watch == 0 || row.start >= duration)
        {
            ++counts[TraceDraft::SKIPPED];
            return;
        }
        counts[TraceDraft::CUT] +=
            row.watch != UNLIMITED && row.start + row.watch > duration + 1e-7;
        counts[TraceDraft::OPEN] += Has(WATCH) && !m_table.Has(WATCH);
        // A saved trace keeps the pieces of a viewing together.
        counts[TraceDraft::UNSORTED] +=
            !m_table.Has(FORMAT) && !m_draft.rows.empty() && row.time < m_draft.rows.back().time;
        row.watch = std::min(row.watch, duration - row.start);
        if (m_table.Has(CLIENT))
        {
            row.client = m_draft.clients.Intern(GetName(CLIENT));
        }
        if (m_table.Has(SESSION))
        {
            row.session = m_sessions.Intern(m_table.GetText(SESSION));
        }
        m_draft.rows.push_back(row);
    }

    /// @return whether most rows last long, and begin while their client's row before still plays
    bool DoClientsOverlap() const
    {
        constexpr double LONG = 1000; // seconds; in milliseconds, hardly any viewing is shorter
        std::vector<const TraceDraft::Row*> latest(m_draft.clients.names.size());
        int64_t balance = 0;
        for (const TraceDraft::Row& row : m_draft.rows)
        {
            if (const TraceDraft::Row* other = row.client == TraceDraft::NONE
                                                   ? nullptr
                                                   : std::exchange(latest[row.client], &row))
            {
                const double watch = (other->time < row.time ? other : &row)->watch;
                balance +=
                    watch >= LONG && std::abs(row.time - other->time) / 1e6 < watch / 2 ? 1 : -1;
            }
        }
        return balance > 0;
    }

    void FinishViewings()
    {
        m_draft.sessions = m_sessions.names.size();
        bool lacksLengths = false;
        bool lacksRates = false;
        for (ObjectFacts& object : m_draft.objects)
        {
            const ObjectFacts listed = object.listed ? *object.listed : ObjectFacts();
            if (!Has(DURATION) && listed.duration == 0)
            {
                const bool hasSize = Has(SIZE) || listed.size > 0;
                lacksLengths = lacksLengths || !hasSize;
                lacksRates = lacksRates || (hasSize && !Has(BITRATE) && listed.bitRate == 0);
            }
            if (object.listed && object.size == 0 && object.bitRate == 0)
            {
                object.size = object.listed->size;
                object.bitRate = object.listed->bitRate;
            }
        }
        std::vector<std::string>& doubts = m_draft.doubts;

        if (m_failed > 0)
        {
            doubts.push_back(std::to_string(m_failed) + " failed, left out");
        }
        if (!Has(WATCH) && Has(DURATION) && !m_table.GetIgnored().empty())
        {
            doubts.push_back("no watch column, so all play to the end (ignored: " +
                             Join(m_table.GetIgnored(), ", ") + ")");
        }
        if (lacksLengths)
        {
            doubts.emplace_back("objects without a duration last as far as anyone watched them; "
                                "--catalog gives their lengths");
        }
        if (lacksRates)
        {
            doubts.push_back("no duration column, so objects play at " +
                             FormatBitRate(m_draft.options.bitRate) + ", which --bitrate sets");
        }
        if (m_highestPercent > 0 && m_highestPercent <= 1)
        {
            doubts.push_back("no watch is above 1%; for shares of 1, say " +
                             m_table.SuggestUnit({WATCH}, "ratio"));
        }
        std::vector<std::size_t> bare;
        for (Column length : {DURATION, WATCH, START})
        {
            if (Has(length) && !m_table.GetUnit(length))
            {
                bare.push_back(length);
            }
        }
        if (!bare.empty() && !Has(FORMAT) && DoClientsOverlap())
        {
            doubts.push_back("read as seconds, its lengths have most users watch several videos at "
                             "once; if they are milliseconds, say " +
                             m_table.SuggestUnit(bare, "ms"));
        }
    }

    TraceDraft& m_draft;
    TableReader m_table;
    std::optional<RequestLog> m_log; ///< if the rows are requests
    Names m_sessions;
    double m_highestPercent{0};
    std::size_t m_failed{0};
};

} // namespace

void
ReadTraceTable(std::string text, TraceDraft& draft)
{
    TraceTable(std::move(text), draft).Read();
}

} // namespace ns3::streaming
