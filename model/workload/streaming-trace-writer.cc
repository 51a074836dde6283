// SPDX-License-Identifier: GPL-2.0-only

#include "../io/text-file.h"
#include "streaming-trace-file.h"

#include "ns3/streaming-units.h"

#include <ostream>

namespace ns3::streaming
{

namespace
{

void
WriteObject(std::ostream& out, const MediaObject& object)
{
    // A title is saved as the object that it was made from.
    const Title* title = object.title.get();
    out << QuoteCsv(title ? title->name : object.name) << ',' << FormatNumber(object.duration)
        << ',' << (title ? title->plainSize : object.size) << ','
        << (object.pathRate == UNLIMITED ? "" : FormatNumber(object.pathRate)) << ','
        << object.origin << ',';
}

void
WriteViewing(std::ostream& out, const Workload& workload, std::size_t index)
{
    const Viewing& viewing = workload.viewings[index];
    const MediaObject& object = workload.catalog->Get(viewing.object);
    std::string client;
    if (viewing.client != Viewing::ANY_CLIENT)
    {
        client = viewing.client < workload.clientNames.size()
                     ? QuoteCsv(workload.clientNames[viewing.client])
                     : std::to_string(viewing.client);
    }
    double time = viewing.time;
    for (const Piece& piece : viewing.pieces)
    {
        const double watch = std::min(piece.watch, object.duration - piece.start);
        time += piece.pause;
        out << FormatNumber(time) << ',';
        WriteObject(out, object);
        out << FormatNumber(piece.start) << ',' << FormatNumber(watch) << ',' << client << ','
            << (viewing.pieces.size() > 1 ? std::to_string(index) : "") << ",1\n";
        time += watch;
    }
}

} // namespace

void
WriteTrace(const Workload& workload, const std::string& path)
{
    WriteFile(path, [&workload](std::ostream& out) {
        out << "time,object,duration,size,path_rate,origin_index,start,watch,client,session,trace_"
               "format\n";
        std::vector<bool> viewed(workload.catalog->GetN());
        for (std::size_t i = 0; i < workload.viewings.size(); ++i)
        {
            WriteViewing(out, workload, i);
            viewed[workload.catalog->Get(workload.viewings[i].object).GetLowest()] = true;
        }
        // Objects that nobody views still count towards a cache size in percent.
        for (const MediaObject& object : workload.catalog->GetObjects())
        {
            if (!viewed[object.id] && object.id == object.GetLowest())
            {
                WriteObject(out << ',', object);
                out << "0,0,,,1\n";
            }
        }
    });
}

} // namespace ns3::streaming
